"""The last stage: judging a suspect rigorously, and making it small."""
