"""The search with stock, for the shelf and its schedule together, with or without a spread."""
