"""Workbooks as files: reading their parts, and adding sheets without touching the rest."""
