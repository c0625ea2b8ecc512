"""A sales history of several categories, each of which has an estimate of its own."""
