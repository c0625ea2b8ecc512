"""Where reading ends: a frozen record of the shop, and the function that puts it together with an estimate."""
