"""From typed sales to a forecast for each product, and to how customers answer to prices. It never sees a cell."""
