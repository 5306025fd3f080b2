"""One piece of physics a file. `basis.Side` explains the order in which the modes are stored."""
