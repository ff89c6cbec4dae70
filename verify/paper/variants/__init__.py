"""The supplementary algorithms of Appendices D, H and I."""
