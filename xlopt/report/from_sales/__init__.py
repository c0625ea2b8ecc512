"""What a report says of an estimate from sales."""
