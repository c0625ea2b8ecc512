"""From cells to a checked problem. The button, the command and data frames all take this path."""
