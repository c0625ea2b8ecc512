"""The workbook format: cells to a problem, and sheets into a file."""
