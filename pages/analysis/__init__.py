"""Settings, and an analysis as tables and findings. No Streamlit."""
