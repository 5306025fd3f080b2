"""Three ways to solve the same operators: dense, exact and fast."""
