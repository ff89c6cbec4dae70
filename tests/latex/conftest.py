import pytest

from verify.latex import read_document

PREAMBLE = r"\documentclass{article}\newtheorem{theorem}{Theorem}\newtheorem{lemma}[theorem]{Lemma}"


@pytest.fixture
def write(tmp_path):
    """Writes a file, by default a whole article around `body`, and gives its path."""

    def write(body, preamble="", *, name="main.tex"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if name == "main.tex":
            head = preamble if r"\documentclass" in preamble else PREAMBLE + preamble
            body = f"{head}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
        path.write_text(body, encoding="utf-8")
        return path

    return write


@pytest.fixture
def read(write):
    return lambda body, preamble="": read_document(write(body, preamble))
