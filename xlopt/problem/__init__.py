"""A problem, a plan, and the ledger that prices and audits a plan. No I/O and no solver."""
