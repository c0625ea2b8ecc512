"""From a shelf to its schedule of deliveries, and what stock makes of a shelf."""
