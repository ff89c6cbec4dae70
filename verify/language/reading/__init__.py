"""Text to statements. `proved` trusts all of it."""
