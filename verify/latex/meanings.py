"""What a command can stand for. As in LaTeX, environment `x` is the two commands `\\x` and `\\endx`."""

from dataclasses import dataclass

from verify.latex.tokens import Token

# How each argument is taken: the default of an optional one, the command that ends it, or None if plain.
Parameters = tuple[tuple[Token, ...] | str | None, ...]


@dataclass(frozen=True)
class Macro:
    """A definition from the source. One too intricate to expand is `opaque`, and only fingerprinted."""

    body: tuple[Token, ...] = ()
    parameters: Parameters = ()
    opaque: bool = False

    def signature(self) -> list[str]:
        """The whole definition, apart from its place and its white space."""
        tokens = [token for rule in self.parameters if isinstance(rule, tuple) for token in rule]
        return [str(len(self.parameters)), *(token.text for token in (*tokens, *self.body))]


@dataclass(frozen=True)
class Original:
    """The meaning that LaTeX or a package gave to `name`, saved by `\\let`."""

    name: str


@dataclass(frozen=True)
class Switch:
    """A conditional without operands. Its value is None where it cannot be known."""

    value: bool | None


@dataclass(frozen=True)
class Theorem:
    """The start of a theorem-like environment. `counter` is None where there is no number to give."""

    environment: str
    kind: str
    counter: str | None
    # tcolorbox takes the label as an argument and puts this before it.
    label_prefix: str | None = None
    is_numbered: bool = True


@dataclass(frozen=True)
class TheoremEnd:
    """The end of a theorem-like environment."""


@dataclass(frozen=True)
class Verbatim:
    """An environment whose content is not LaTeX. That of a comment is not `shown`."""

    shown: bool


@dataclass(frozen=True)
class Restatement:
    """The command that repeats a `restatable`; `index` is its place among the passages."""

    theorem: Theorem
    index: int


Meaning = Macro | Original | Switch | Theorem | TheoremEnd | Verbatim | Restatement


def either(old: Meaning, new: Meaning) -> Meaning:
    """The meaning of a command that may or may not have been redefined."""
    if isinstance(old, Macro) and isinstance(new, Macro):
        if "".join(old.signature()).split() == "".join(new.signature()).split():
            return new
        defaults = tuple(rule for rule in old.parameters + new.parameters if isinstance(rule, tuple))
        return Macro(old.body + new.body, defaults, opaque=True)
    if old != new and isinstance(old, Switch):
        return Switch(None)
    if old != new and isinstance(old, Theorem) and isinstance(new, Theorem):
        return Theorem(new.environment, new.kind, None, new.label_prefix)
    return new
