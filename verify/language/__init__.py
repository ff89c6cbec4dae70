"""The claim language: its terms, and how they are read, written and evaluated."""
