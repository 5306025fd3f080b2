"""Stored predictions, and the folders that hold a run's results."""
