"""A sales history, from a CSV file, a sheet or a data frame, to typed lines."""
