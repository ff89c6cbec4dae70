"""Statements to text and LaTeX."""
