"""`studwall fit`: a wall calibrated to a measured curve."""
