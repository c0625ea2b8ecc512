"""The second half of the problem: supply turns a requirement into orders, and their cost."""
