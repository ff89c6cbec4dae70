"""The attack on a statement, in three stages: proposing points, climbing from them, and confirming."""
