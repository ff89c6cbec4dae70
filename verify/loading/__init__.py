"""Claim files, and the claims that a command line selects."""
