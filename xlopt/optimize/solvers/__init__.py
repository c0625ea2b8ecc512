"""Gurobi and HiGHS behind one interface."""
