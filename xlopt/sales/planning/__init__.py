"""What a plan takes from an estimate besides its segments."""
