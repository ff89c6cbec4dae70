"""A model once more: under other names, or once for each epoch. No update rule is written twice."""

import re
from collections.abc import Callable, Iterable

from verify import Model


def lines(model: Model, kind: str) -> list[str]:
    """The `define` or `notation` lines of a model and of all that it is given."""
    return list(dict.fromkeys(text for part in model.parts() for text in getattr(part, kind)))


def head(line: str) -> str:
    """The name that a line defines."""
    return re.split(r"\W", line, maxsplit=1)[0]


def suffixing(names: Iterable[str], suffix: str) -> Callable[[str], str]:
    """A function that writes the suffix after each of these names in a formula."""
    pattern = re.compile(rf"\b(?:{'|'.join(names)})\b")
    return lambda text: pattern.sub(rf"\g<0>{suffix}", text)


def renamed(model: Model, names: str, suffix: str = "_c", name: str = "") -> Model:
    """The definitions and notation of these names once more, with the suffix after each of the names."""
    chosen = names.split()
    rename = suffixing(chosen, suffix)
    return Model(
        name=name,
        define=[rename(line) for line in lines(model, "define") if head(line) in chosen],
        notation=[rename(line) for line in lines(model, "notation") if head(line) in chosen],
    )
