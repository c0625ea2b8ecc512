"""`xlopt serve`: one page, and the jobs behind it."""
