"""Costs as suppliers quote them: by the hundred, by the case, and in their own currency."""
