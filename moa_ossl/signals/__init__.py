"""From samples to windows and features. NumPy only."""
