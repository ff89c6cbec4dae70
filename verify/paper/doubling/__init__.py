"""Algorithm 1 without a horizon: Proposition G.1 and Remark G.2."""
