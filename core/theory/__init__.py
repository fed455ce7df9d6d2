"""The paper's constants, rates and planted models."""
