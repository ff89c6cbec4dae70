"""Which lemmas bear on the atoms of a goal, and at what values."""
