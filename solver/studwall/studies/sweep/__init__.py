"""`studwall sweep`: many walls, solved resumably."""
