"""Statements over batches of float points. They steer the search, and decide nothing."""
