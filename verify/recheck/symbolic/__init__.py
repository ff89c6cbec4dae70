"""SymPy adds up certificates and decides identities, here or in exported files that need only SymPy."""
