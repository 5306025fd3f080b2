"""Profiles in and out: tables of points, CUFSM models and DXF drawings."""
