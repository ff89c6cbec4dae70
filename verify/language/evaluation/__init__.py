"""The value of a statement at a point: rigorously (`rigorous`), or in floats over a batch (`batch`)."""
