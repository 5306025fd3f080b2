"""The hybrid deterministic-SEA model of Van den Wyngaert, Schevenels and Reynders (2018).

"The paper" in these docstrings is theirs, and an equation number without an author is one of its equations.
`solvers/dense.py` puts the pieces together in the paper's own order, so start there.

Time goes as exp(+iωt), so a lossy stiffness has a positive imaginary part. x runs across the studs, y up them and z
from leaf 1 to the last leaf; displacements and forces are positive along z. Leaves count from 0 in the code.

A *line* is one of the frequencies over which a band is averaged. A *load* is one pressure field on the first leaf.
An array over a leaf's modes ends in the axes (m, n), the orders along x and y, and one over a cavity's in (p, q).
"""
