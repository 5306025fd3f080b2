"""The default solver. It never forms a matrix over the modes.

With Im D = W Wᵀ, the trace of eq. 38 is the mean of |Wᵀ H W z|² over random vectors z of unit covariance. So τ is the
mean power that the last leaf radiates under random loads W z on the first, and a few loads estimate it well.

- `solver.py` is the whole method for one band.
- `sampling/` chooses the lines and the loads, and estimates the error that the choice leaves.
- `solving/` finds the wall's response to given loads at one line.
- `tuning.py` holds every constant that trades time against accuracy.
"""
