"""Declaring theorem-like environments, and opening and numbering their statements."""

import re
from collections.abc import Sequence

from verify.latex.meanings import Macro, Original, Restatement, Theorem, TheoremEnd
from verify.latex.numbering import new_counter
from verify.latex.passages import Passage
from verify.latex.state import Command, State, each
from verify.latex.tokens import Token, key_values

_KINDS = (
    "theorem lemma corollary proposition definition remark conjecture claim assumption fact observation "
    "example axiom hypothesis property condition"
)
# Environments that count as statements even where their declaration is in a class that is not at hand.
USUAL_KINDS = {kind: kind for kind in _KINDS.split()} | {
    "thm": "theorem",
    "lem": "lemma",
    "cor": "corollary",
    "prop": "proposition",
    "defn": "definition",
    "rem": "remark",
}


def _declare(
    state: State,
    token: Token,
    name: str,
    title: Sequence[Token],
    *,
    numbered: bool = True,
    shares: str | None = None,
    within: str | None = None,
    label_prefix: str | None = None,
) -> None:
    kind = (state.printed(title) or USUAL_KINDS.get(name, name)).lower()
    if "proof" in kind.split() or name == "proof":
        state.define(f"\\{name}", Original(r"\proof"), is_global=True)
        return
    if shares and shares != name:
        state.define(f"\\the{name}", Macro(tuple(token.here(f"\\the{shares}"))), is_global=True)
    elif numbered and not shares:
        new_counter(state, token, name, within, _prefix(state, token, within) if within else ())
    counter = (shares or name) if numbered else None
    state.define(
        f"\\{name}",
        Theorem(name, kind, counter, label_prefix, is_numbered=numbered or label_prefix is not None),
        is_global=True,
    )
    state.define(f"\\end{name}", TheoremEnd(), is_global=True)


def _prefix(state: State, token: Token, within: str) -> tuple[str, str]:
    """What stands before a statement's own number. A class may have its say in both parts."""
    parent = f"\\thm@the{within}" if f"\\thm@the{within}" in state.meanings else f"\\the{within}"
    has_separator = token.text == r"\spnewtheorem" and r"\@thmcountersep" in state.meanings
    return parent, r"\@thmcountersep" if has_separator else "."


def _optional_name(state: State) -> str | None:
    return state.name(state.source.optional() or []) or None


def _new_theorem(state: State, token: Token) -> None:
    """`\\newtheorem{name}[shared]{Title}[within]`, and the commands that copy its form."""
    numbered = not state.source.take("*")
    state.source.optional()
    name, shares, title = state.name(), _optional_name(state), state.source.argument()
    _declare(state, token, name, title, numbered=numbered, shares=shares, within=_optional_name(state))
    if token.text == r"\newtheoremrep":
        state.define(f"\\{name}rep", state.meaning(f"\\{name}"), is_global=True)


def _new_siam_theorem(state: State, token: Token) -> None:
    _declare(state, token, state.name(), state.source.argument(), shares="theorem")


def _declare_with_keys(state: State, token: Token) -> None:
    """`\\declaretheorem`, whose options may come before the names or after them."""
    keys = key_values(state.source.optional() or [])
    names = state.name().split(",")
    keys |= key_values(state.source.optional() or [])

    def first(*choices: str) -> list[Token]:
        return next((keys[key] for key in choices if key in keys), [])

    numbered = state.name(first("numbered"))
    for name in names:
        _declare(
            state,
            token,
            name.strip(),
            first("name", "title", "heading"),
            numbered=numbered not in ("no", "false"),
            shares=state.name(first("sibling", "numberlike", "sharenumber", "sharecounter")) or None,
            within=state.name(first("parent", "numberwithin", "within")) or None,
        )
        if numbered.replace("-", " ") == "unless unique":
            state.define(f"\\the{name.strip()}", Original(r"\unknown"), is_global=True)


def _new_boxed_theorem(state: State, token: Token) -> None:
    """tcolorbox's `\\newtcbtheorem[numbering]{name}{Title}{options}{prefix}`."""
    keys = {key: state.name(value) for key, value in key_values(state.source.optional() or []).items()}
    name, title, _, prefix = state.name(), state.source.argument(), state.source.argument(), state.name()
    shares, within = (
        keys.pop("use counter from", None) or keys.pop("use counter", None),
        keys.pop("number within", None),
    )
    is_understood = not keys.keys() & {"number format", "number freestyle", "no counter"}
    _declare(
        state, token, name, title, numbered=is_understood, shares=shares, within=within, label_prefix=prefix
    )


def _number(state: State, token: Token, theorem: Theorem) -> str | None:
    if theorem.counter is None:
        return None
    state.step(theorem.counter)
    return plain_number(state.printed(token.here(f"\\the{theorem.counter}")))


def plain_number(printed: str | None) -> str | None:
    # A prime may be written in mathematics; anything else there is not plain text.
    number = re.sub(r"\$('+)\$", r"\1", printed or "")
    return number if number and not re.search(r"[$^_#]", number) else None


def explain_missing_number(state: State, passage: Passage, counter: str | None) -> None:
    behind = state.counters.behind(counter) if counter else set()
    causes = [why for name, why in state.doubts.items() if name in behind]
    cause = causes[-1] if causes else f"the source does not settle how {passage.environment} is numbered"
    if cause and state.knows_class:  # A missing input and an unknown class have warnings of their own.
        state.unnumbered.append((passage, f"{cause}; numbers that depend on that are left out"))


def open_statement(state: State, token: Token, theorem: Theorem, *, steps: bool = True) -> None:
    if state.in_preamble:
        return
    number = _number(state, token, theorem) if steps else None
    passage = Passage("statement", theorem.kind, theorem.environment, token.source.path, token.line, number)
    passage.is_numbered = theorem.is_numbered
    if number is None and steps and theorem.is_numbered:
        explain_missing_number(state, passage, theorem.counter)
    if theorem.label_prefix is not None:
        state.source.optional()
        title, label = state.source.argument(), state.name()
        if label:
            passage.labels.append(f"{theorem.label_prefix}:{label}" if theorem.label_prefix else label)
    else:
        title = state.source.optional() or []
        keys = key_values(title)
        if keys.keys() & {"label", "name", "restate"} and any(keys.values()):
            title = keys.get("name") or keys.get("note") or []
            passage.labels += [state.name(keys["label"])] if "label" in keys else []
            if "restate" in keys:
                restatement = Restatement(theorem, len(state.passages))
                state.define("\\" + state.name(keys["restate"]), restatement, is_global=True)
    state.open_block(passage)
    state.source.push([*token.here("["), *title, *token.here("]")] if title else [])


def open_restatable(state: State, token: Token, *, starred: bool) -> None:
    """`\\begin{restatable}[title]{theorem}{command}`. If starred, it is numbered at `\\command`."""
    title = state.source.optional()
    name, command = state.name(), state.name()
    theorem = state.meaning(f"\\{name}")
    if not isinstance(theorem, Theorem):
        theorem = Theorem(name, USUAL_KINDS.get(name, name), None)
    state.define(f"\\{command}", Restatement(theorem, len(state.passages)), is_global=True)
    state.source.push([*token.here("["), *title, *token.here("]")] if title else [])
    open_statement(state, token, theorem, steps=not starred)


def restate(state: State, token: Token, restatement: Restatement) -> None:
    if not state.source.take("*") and restatement.index < len(state.passages):
        passage = state.passages[restatement.index]
        number = _number(state, token, restatement.theorem)
        passage.number = passage.number or number


COMMANDS: dict[str, Command] = {
    **each(
        r"\newtheorem \renewtheorem \spnewtheorem \newmdtheoremenv \newshadetheorem \newframedtheorem "
        r"\newshadedtheorem \newtheoremrep",
        _new_theorem,
    ),
    **each(r"\newsiamthm \newsiamremark", _new_siam_theorem),
    **each(r"\declaretheorem \newkeytheorem", _declare_with_keys),
    **each(r"\newtcbtheorem \NewTcbTheorem", _new_boxed_theorem),
}
