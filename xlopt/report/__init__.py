"""A decision as sheets, JSON, data frames and words. Every figure comes from the ledger."""
