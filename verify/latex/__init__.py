"""The link between claims and a paper's LaTeX source: which statements there are, and which have changed."""

from verify.latex.comparison import Comparison, Entry, Vanished, compare
from verify.latex.passages import Document, Passage
from verify.latex.reader import read_document

__all__ = ["Comparison", "Document", "Entry", "Passage", "Vanished", "compare", "read_document"]
