"""A plan as patterns: each is a product at a price, with its buyers and its order.

docs/developers/formulation.md has the mathematics.
"""
