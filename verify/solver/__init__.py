"""Facts, rows and certificates. The solver is handed its lemmas, and imports none."""
