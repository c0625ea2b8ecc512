"""Good prices without a solver."""
