"""What the analyses do differently for a single order and for a schedule of deliveries."""
