"""What every table has, whatever it lists: cells, text, numbers, dates, a header and totals. It knows no schema."""
