"""The button: an open workbook read and written through xlwings, and the set-up that it needs."""
