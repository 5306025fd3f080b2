"""Solves the wall at one frequency under given loads, without forming a matrix over its modes."""
