"""`studwall optimise`: the search for a better stud."""
