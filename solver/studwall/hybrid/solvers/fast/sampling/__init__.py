"""Chooses which frequencies and how many random loads to solve, and estimates the error of that choice."""
