"""The hybrid deterministic-SEA model.

Time goes as exp(+iωt), so a lossy stiffness has a positive imaginary part. x runs across the studs, y up them and z
from leaf 1 to the last leaf; displacements and forces are positive along z. Leaves count from 0 in the code.
"""
