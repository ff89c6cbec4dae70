"""Terms as text, in the syntax that the parser reads."""

from verify.language.parser import Names
from verify.language.terms import Term


def to_text(term: Term, names: Names | None = None) -> str:
    return repr(term)
