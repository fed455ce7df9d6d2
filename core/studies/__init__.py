"""The paper's simulations, seeded, each with a verdict on its claims."""

from .catalogue import run
from .study import Study

__all__ = ["Study", "run"]
