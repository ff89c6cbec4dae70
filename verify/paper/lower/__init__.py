"""Section 6 and Appendix E: the lower bounds and the minimax rate."""
