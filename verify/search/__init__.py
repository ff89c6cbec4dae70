"""The attack on a statement: sampling and climbing propose points, and rigorous evaluation judges them."""
