"""From a tidy sales history to the segments that a plan needs. No files, and no solver."""
