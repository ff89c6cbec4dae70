"""The lemmas that the solver and the tactics themselves rest on. Users reach them through `library`."""
