"""The files that leave the workbook: purchase orders, price changes for the till, and open orders."""
