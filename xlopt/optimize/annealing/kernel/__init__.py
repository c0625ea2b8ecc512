"""The inner loop of the annealing, which Numba compiles. Its `random` is the generator of Numba, not of Python."""
