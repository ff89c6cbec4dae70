"""The commands that step and format counters: sections, appendices and the author's own."""

import re
from collections.abc import Sequence
from functools import partial

from verify.latex.meanings import Macro
from verify.latex.state import Command, State, each
from verify.latex.tokens import Token, spelling

_LEVELS = {"part": -1, "chapter": 0, "section": 1, "subsection": 2, "subsubsection": 3, "paragraph": 4}


def new_counter(
    state: State, token: Token, name: str, parent: str | None = None, prefix: Sequence[str] = ()
) -> None:
    """Declare a counter that `parent` resets, and that prints after the tokens `prefix`."""
    state.counters[name] = 0
    if parent:
        state.counters.reset_with(name, parent)
    _set_format(state, token, name, prefix)


def _set_format(
    state: State, token: Token, name: str, prefix: Sequence[str], style: str = r"\arabic"
) -> None:
    state.define(
        f"\\the{name}", Macro(tuple(token.here(*prefix, style, "{", name or " ", "}"))), is_global=True
    )


def _section(state: State, token: Token) -> None:
    level = token.text[1:]
    if state.in_preamble or state.source.take("*") or state.source.peek() == "}":
        return
    if level == "chapter" and state.document_class is None:
        state.document_class = "report"
        new_counter(state, token, "chapter")
        new_counter(state, token, "section", "chapter", (r"\thechapter", "."))
    depth = state.counters["secnumdepth"]
    if depth is None:
        state.counters.step(level, surely=False)
    elif _LEVELS[level] <= depth and (state.in_main_matter or level != "chapter"):
        state.step(level)


def start_appendix(state: State, token: Token) -> None:
    if state.in_preamble:
        return
    top, second = ("chapter", "section") if "chapter" in state.counters else ("section", "subsection")
    state.set_counter(top, 0)
    state.set_counter(second, 0)
    _set_format(state, token, top, (), r"\Alph" if state.knows_class else r"\unknown")


def open_appendices(state: State, token: Token, *, within_section: bool) -> None:
    """The appendix package's environments. Numbers go on after them, and letters in the next of them."""
    top, second = ("chapter", "section") if "chapter" in state.counters else ("section", "subsection")
    if within_section:
        state.counters[second] = None
        state.doubts[second] = f"{token.place}: subappendices are not followed"
        return
    before = state.counters[top]
    state.set_counter(top, state.appendices_so_far)
    state.set_counter(second, 0)
    style = r"\Alph" if state.knows_class else r"\unknown"
    state.define(f"\\the{top}", Macro(tuple(token.here(style, "{", top, "}"))))

    def restore() -> None:
        state.appendices_so_far = state.counters[top]
        state.set_counter(top, before)

    state.groups[-1].on_close = restore


def _set_depth(state: State, token: Token) -> None:
    """The memoir class's way to set secnumdepth."""
    state.set_counter("secnumdepth", _LEVELS.get(state.name()))


def _matter(state: State, token: Token) -> None:
    state.in_main_matter = token.text == r"\mainmatter"


def _new_counter(state: State, token: Token) -> None:
    name, parent = state.name(), state.name(state.source.optional() or [])
    # Packages make this counter for their own use, which gives an article no chapters.
    if name != "chapter" or token.source.path.suffix != ".sty":
        new_counter(state, token, name, parent)


def _new_alias(state: State, token: Token) -> None:
    name, target = state.name(), state.name()
    state.counters.alias(name, target)
    state.define(f"\\the{name}", state.meaning(f"\\the{target}"), is_global=True)


def _set_counter(state: State, token: Token) -> None:
    name, value = state.name(), state.integer(state.source.argument())
    if token.text == r"\addtocounter":
        old = state.counters[name]
        value = None if old is None or value is None else old + value
    if name in state.counters:
        state.set_counter(name, value)


def _step_counter(state: State, token: Token) -> None:
    if (name := state.name()) in state.counters:
        state.step(name)


def counter_register(state: State, token: Token) -> str | None:
    """The counter that the token just read names, as `\\c@name` or `\\value{name}`."""
    if token.text == r"\value":
        return state.name()
    return token.text[3:] if token.text.startswith(r"\c@") else None


def use_register(state: State, token: Token) -> None:
    """TeX's own arithmetic on a counter is not followed."""
    name = counter_register(state, token) or ""
    state.record(r"\value", name or " ")
    if name in state.counters and re.match(r"=|by|-?[0-9]|\\z@|\\@ne", state.source.peek()):
        state.counters[name] = None


def _within(state: State, token: Token, *, resets: bool, formats: bool = True) -> None:
    formats = formats and not state.source.take("*")
    style = spelling(state.source.optional() or []) or r"\arabic"
    name, parent = state.name(), state.name()
    state.counters.reset_with(name, parent, resets=resets)
    if formats:
        _set_format(state, token, name, (f"\\the{parent}", ".") if resets else (), style)
    elif not state.is_certain:
        _set_format(state, token, name, (), r"\unknown")


COMMANDS: dict[str, Command] = {
    **{f"\\{level}": _section for level in _LEVELS},
    **each(r"\appendix \appendices", start_appendix),
    **each(r"\frontmatter \mainmatter \backmatter", _matter),
    **each(r"\setcounter \addtocounter", _set_counter),
    **each(r"\stepcounter \refstepcounter", _step_counter),
    **each(r"\numberwithin \counterwithin", partial(_within, resets=True)),
    r"\counterwithout": partial(_within, resets=False),
    r"\@addtoreset": partial(_within, resets=True, formats=False),
    r"\@removefromreset": partial(_within, resets=False, formats=False),
    r"\setsecnumdepth": _set_depth,
    r"\value": use_register,
    r"\newcounter": _new_counter,
    r"\newaliascnt": _new_alias,
}
