"""What the benchmark and the study are made of. None of it ships in the package."""
