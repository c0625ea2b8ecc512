"""The problem as numpy arrays, and how customers choose."""
