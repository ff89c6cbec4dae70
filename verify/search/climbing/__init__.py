"""The second stage: scoring batches in floats, and moving towards a violation."""
