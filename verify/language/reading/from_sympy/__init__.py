"""SymPy's trees to terms and declarations. Only a claim that holds one imports this, and SymPy with it."""
