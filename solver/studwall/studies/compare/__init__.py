"""`studwall compare`: several walls in one report."""
