"""A plan as patterns: each is a product at a price, with its buyers and its order. See docs/developers/formulation.md."""
