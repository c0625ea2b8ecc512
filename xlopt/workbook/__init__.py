"""The workbook format: cells to a category, and sheets into a file."""
