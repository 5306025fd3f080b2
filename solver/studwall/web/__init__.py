"""The local page of `studwall serve`: a front over the same studies as the command line."""
