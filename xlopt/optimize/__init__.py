"""From a category to its best plan."""
