"""The first half of the problem: customers turn a shelf into demand."""
