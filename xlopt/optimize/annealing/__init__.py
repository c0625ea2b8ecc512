"""Simulated annealing over the schedules of one shelf."""
