"""The value of a statement at a point: rigorously here, and over a batch of points in `floats`."""
