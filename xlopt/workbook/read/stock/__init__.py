"""What a plan by weeks reads besides: its calendar, its checks and its notes."""
