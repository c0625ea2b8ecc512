"""The MILP, with a file for each family of rows. docs/developers/formulation.md has its mathematics."""
