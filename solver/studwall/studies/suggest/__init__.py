"""`studwall suggest`: which single change brings a wall nearest to a target."""
