"""Columns that have one of our headers, and still are not read."""
