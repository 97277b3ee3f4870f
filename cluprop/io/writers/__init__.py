"""The writers that need more than one call."""
