"""Builds what is in workbook_templates/, and the format page of the docs."""
