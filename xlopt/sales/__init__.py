"""From a till's export to a clean history, and from that to the segments that a plan needs."""
