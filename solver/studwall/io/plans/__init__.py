"""The files that describe a sweep or a search for a better stud."""
