"""The model of customers who choose among the products of a category. It says how demand changes with prices."""
