"""The parts of the MILP, a file for each family of rows."""
