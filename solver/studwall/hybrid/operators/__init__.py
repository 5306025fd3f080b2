"""One piece of physics a file. Modal arrays end in (orders along x, orders along y): see `basis.Side`."""
