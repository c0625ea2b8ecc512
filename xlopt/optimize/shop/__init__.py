"""The search for a whole shop: prices one choice set at a time, and orders for all of them together."""
