"""From cells to a checked category. The button, the command and data frames all take this path."""
