"""Three ways to solve the same operators: `dense`, `exact` and `fast`. Each is a `Solver` of `interface.py`."""
