"""Terms, binding, definedness, definitions and statements. `proved` trusts all of it."""
