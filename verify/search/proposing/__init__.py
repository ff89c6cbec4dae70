"""The first stage: the shapes and values of points that meet the hypotheses."""
