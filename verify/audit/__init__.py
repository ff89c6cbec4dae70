"""Claims to verdicts, and the audit of their constants."""
