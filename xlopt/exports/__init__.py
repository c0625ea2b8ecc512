"""Files that take the place of a workbook's ranges for one run, as --with gives them."""
