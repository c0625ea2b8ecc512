"""The results of a plan with more products than can be read through."""
