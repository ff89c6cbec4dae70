"""Groups and environments: which of them are passages, and to which of them a label belongs."""

import re

from verify.latex.meanings import Macro, Original, Theorem, Verbatim
from verify.latex.numbering import open_appendices
from verify.latex.passages import Passage, Role
from verify.latex.state import Command, Conditional, Group, State, each
from verify.latex.theorems import USUAL_KINDS, explain_missing_number, open_restatable, open_statement
from verify.latex.tokens import Token
from verify.latex.unfollowed import unfollowed_environment

_ONE_ROW = ("equation", "multline", "dmath", "subequations")
_MANY_ROWS = ("align", "alignat", "flalign", "gather", "eqnarray", "xalignat", "IEEEeqnarray")
_ROLES: dict[str, Role] = {
    **dict.fromkeys((*_ONE_ROW, *_MANY_ROWS, "displaymath", "empheq", "numcases"), "equation"),
    **dict.fromkeys(
        ("algorithm", "algorithm2e", "algorithmic", "procedure", "function", "listing"), "listing"
    ),
    **dict.fromkeys(("figure", "wrapfigure", "sidewaysfigure"), "figure"),
    **dict.fromkeys(("table", "wraptable", "sidewaystable", "longtable"), "table"),
}
_NUMBERED_LISTS = ("enumerate", "compactenum", "inparaenum", "asparaenum", "enumerate*")
_VERBATIM = (
    *("verbatim", "Verbatim", "BVerbatim", "LVerbatim", "spverbatim", "lstlisting", "minted"),
    *("tcblisting", "filecontents", "CCSXML", "luacode", "pycode"),
)
_CLOSE = r"\close environment"


def open_brace(state: State, token: Token) -> None:
    # In a preamble most braces hold code for later, such as that of \AtBeginDocument, and are no scope.
    if not state.in_preamble:
        state.groups.append(Group("{", token))
        state.record("{")
    elif state.source.is_package:
        # A package's may never run at all.
        state.conditionals.append(Conditional(decided=False, depth=len(state.groups)))


def close_brace(state: State, token: Token) -> None:
    if state.in_preamble and state.source.is_package:
        del state.conditionals[max(len(state.conditionals) - 1, state.source.conditionals_before) :]
    elif state.groups and state.groups[-1].name == "{":
        state.close_group()
    elif state.is_certain and _holds_statement(state, len(state.groups)):
        raise token.error(f"this }} closes nothing in {_describe(state.groups[-1])}")
    state.record("}")


def _holds_statement(state: State, depth: int) -> bool:
    return any(block.depth == depth and block.passage.role == "statement" for block in state.blocks)


def _describe(group: Group) -> str:
    opening = "{" if group.name == "{" else f"\\begin{{{group.name}}}"
    return f"the {opening} at {group.opened.place}"


def require_closed(state: State, depth: int = 0, closer: str = "the end of the document") -> None:
    """Refuse a passage that is still open inside `depth` groups. Other imbalances are TeX's business."""
    for block in reversed(state.blocks):
        if block.depth > depth and block.passage.role != "item":
            group = state.groups[block.depth - 1]
            opening = f"\\begin{{{block.passage.environment}}}"
            raise group.opened.error(f"{opening} is not closed before {closer}")


def _skip_verbatim(state: State, token: Token, name: str) -> str:
    source = state.source
    end = re.compile(rf"\\end\s*\{{{re.escape(name)}\}}")
    text = ""
    while source.pending:
        part = source.pending.pop()
        text += part.text
        if part.text == "}" and (match := end.search(text, max(0, len(text) - len(name) - 200))):
            return text[: match.start()]
    if (rest := source.raw_until(end)) is None:
        raise token.error(f"\\begin{{{name}}} is never closed")
    return text + rest


def _verbatim(state: State, token: Token, name: str, *, shown: bool) -> None:
    text = _skip_verbatim(state, token, name)
    if not shown:
        return
    label = re.match(r"\s*\[[^\]]*\blabel\s*=\s*\{?([^,\]}]+)", text) if name == "lstlisting" else None
    if label:
        state.open_block(
            Passage("listing", "listing", name, token.source.path, token.line, None, [label[1].strip()])
        )
    state.record(f" {text}")
    if label:
        state.close_block()


def _begin(state: State, token: Token) -> None:
    name = state.name()
    meaning = state.meaning(f"\\{name}")
    is_original = meaning == Original(f"\\{name}")
    if name == "document":
        state.in_preamble = False
    elif isinstance(meaning, Verbatim):
        _verbatim(state, token, name, shown=meaning.shown)
    elif meaning == Original(r"\comment") or (
        name == "comment" and r"\endcomment" not in state.meanings and isinstance(meaning, Macro)
    ):
        _verbatim(state, token, name, shown=False)
    elif is_original and name.rstrip("*") in _VERBATIM:
        _verbatim(state, token, name, shown=True)
    elif not state.in_preamble:
        state.record(r"\begin", name or " ")
        counts_items = name in _NUMBERED_LISTS or meaning == Original(r"\enumerate")
        state.groups.append(Group(name, token, counts_items=counts_items))
        _open_environment(state, token, name)


def _open_environment(state: State, token: Token, name: str) -> None:
    meaning = state.meaning(f"\\{name}")
    plain = name.rstrip("*")
    if isinstance(meaning, Theorem):
        open_statement(state, token, meaning)
        return
    if plain == "restatable":
        open_restatable(state, token, starred=name != plain)
        return
    # A command such as \table or \prop is no environment unless something also ends it.
    macro = meaning if isinstance(meaning, Macro) and f"\\end{name}" in state.meanings else None
    if plain in _ROLES:
        open_display(state, token, name)
    elif name in ("appendices", "subappendices"):
        open_appendices(state, token, within_section=name == "subappendices")
    elif macro is None or macro.opaque:
        _open_unfollowed(state, token, name, has_definition=macro is not None)
    elif plain in USUAL_KINDS and not _opens_statement(state, macro):
        state.open_block(Passage("statement", USUAL_KINDS[plain], name, token.source.path, token.line))
        state.blocks[-1].passage.is_numbered = False
    if macro and not state.expand(token._replace(text=f"\\{name}"), macro):
        state.record_unexpanded([f"\\{name}", f"\\end{name}"])


def _open_unfollowed(state: State, token: Token, name: str, *, has_definition: bool) -> None:
    """It is a statement, without a number, if it has a usual name or seems to wrap a declared one."""
    usual = USUAL_KINDS.get(name.rstrip("*"))
    wrapped = unfollowed_environment(state, token, name, is_usual=usual is not None)
    if kind := usual or (wrapped and wrapped.kind):
        passage = Passage("statement", kind, name, token.source.path, token.line)
        passage.is_numbered = not name.endswith("*") and (wrapped is None or wrapped.is_numbered)
        state.open_block(passage)
        if wrapped and passage.is_numbered:
            explain_missing_number(state, passage, wrapped.counter)
        elif passage.is_numbered and not has_definition:
            warning = f"no declaration of the environment {name} was found, so it has no numbers"
            state.unnumbered.append((passage, warning))


def _opens_statement(state: State, macro: Macro) -> bool:
    """Whether an environment is a wrapper of a declared one."""
    names = (token.text if token.is_command else f"\\{token.text}" for token in macro.body)
    return any(isinstance(state.meanings.get(name), Theorem) for name in names)


def open_display(state: State, token: Token, name: str) -> None:
    role = _ROLES[name.rstrip("*")]
    outer = state.blocks[-1].passage if state.blocks else None
    if role == "listing" and outer and outer.role == "listing":
        return  # The lines of a listing are part of it.
    if role != "equation" and name != "algorithmic":
        state.source.optional()  # Where a float goes is not what it says.
    in_subequations = any(block.passage.environment == "subequations" for block in state.blocks)
    kind = "algorithm" if name.startswith("algorithm") else role
    block = state.open_block(Passage(role, kind, name, token.source.path, token.line))
    block.row_is_numbered = name in (*_ONE_ROW, *_MANY_ROWS) and not in_subequations
    if name in ("empheq", "numcases", "IEEEeqnarray"):
        state.counters["equation"] = None


def _end(state: State, token: Token) -> None:
    name = state.name()
    if name == "document":
        if state.source.is_subdocument:
            state.source.finish()
        elif state.is_certain:
            state.is_finished = True
    elif not state.in_preamble:
        state.source.push(token.here(_CLOSE, "{", name or " ", "}"))
        if isinstance(macro := state.meanings.get(f"\\end{name}"), Macro):
            state.expand(token._replace(text=f"\\end{name}"), macro)


def _close(state: State, token: Token, name: str) -> None:
    depth = next((size for size in range(len(state.groups), 0, -1) if state.groups[size - 1].name == name), 0)
    closer = f"the \\end{{{name}}} at {token.place}"
    if depth == 0:
        if state.is_certain and (name in USUAL_KINDS or isinstance(state.meanings.get(f"\\{name}"), Theorem)):
            if _holds_statement(state, len(state.groups)):
                require_closed(state, len(state.groups) - 1, closer)
            raise token.error(f"\\end{{{name}}} has no \\begin{{{name}}}")
        return
    require_closed(state, depth, closer)
    if depth < len(state.groups) and state.groups[-1].name == "{" and _holds_statement(state, depth):
        raise state.groups[-1].opened.error(f"this {{ is not closed before {closer}")
    while len(state.groups) >= depth:
        state.close_group()
    state.record(r"\end", name or " ")


def end_statement(state: State) -> None:
    """`\\endtheorem`, as the definitions of other environments use it."""
    if state.blocks and state.blocks[-1].passage.role == "statement":
        state.close_block()


def _bare_display(state: State, token: Token) -> None:
    """`\\[`, and `\\align` as the definitions of other environments use it."""
    name = "displaymath" if token.text == r"\[" else token.text[1:]
    if not state.in_preamble:
        state.record(token.text)
        state.groups.append(Group(name, token))
        open_display(state, token, name)


def _end_bare_display(state: State, token: Token) -> None:
    _close(state, token, "displaymath" if token.text == r"\]" else token.text.removeprefix(r"\end"))


def _bare_comment(state: State, token: Token) -> None:
    """`\\newenvironment{draft}{\\comment}{\\endcomment}`."""
    if state.groups and f"\\{state.groups[-1].name}" in token.within:
        _skip_verbatim(state, token, state.groups[-1].name)
        state.close_group()
    else:
        state.record(token.text)


def _row_end(state: State, token: Token) -> None:
    state.record(token.text)
    if state.blocks and (block := state.blocks[-1]).depth == len(state.groups):
        in_subequations = any(outer.passage.environment == "subequations" for outer in state.blocks)
        if block.passage.environment in _MANY_ROWS and not in_subequations:
            if block.row_is_numbered:
                state.step("equation")
            block.row_is_numbered = True


def _no_number(state: State, token: Token) -> None:
    state.record(token.text)
    if state.blocks:
        state.blocks[-1].row_is_numbered &= state.blocks[-1].passage.environment == "subequations"


def _item(state: State, token: Token) -> None:
    """An item of a numbered list owns its labels."""
    if state.groups and state.groups[-1].counts_items:
        if (
            state.blocks
            and state.blocks[-1].passage.role == "item"
            and state.blocks[-1].depth == len(state.groups)
        ):
            state.close_block()
        state.open_block(Passage("item", "item", state.groups[-1].name, token.source.path, token.line))
    state.record(token.text)


def _footnote(state: State, token: Token) -> None:
    state.record(token.text)
    if state.source.peek() == "{" and state.blocks:
        body = state.source.argument()
        state.source.push(
            [*token.here(r"\begin", "{", "footnote", "}"), *body, *token.here(r"\end", "{", "footnote", "}")]
        )


def _label(state: State, token: Token) -> None:
    state.source.optional()
    label = state.name()
    if state.blocks and all(group.name != "footnote" for group in state.groups[state.blocks[-1].depth :]):
        state.blocks[-1].passage.labels.append(label)
        state.quoted += [r"\label", label]
    else:
        state.other_labels[label] = token.place


def _begin_group(state: State, token: Token) -> None:
    if not state.in_preamble:
        state.groups.append(Group(token.text, token))


def _end_group(state: State, token: Token) -> None:
    if state.groups and state.groups[-1].name == r"\begingroup":
        state.close_group()


COMMANDS: dict[str, Command] = {
    "{": open_brace,
    "}": close_brace,
    r"\begin": _begin,
    r"\end": _end,
    _CLOSE: lambda state, token: _close(state, token, state.name()),
    r"\begingroup": _begin_group,
    r"\endgroup": _end_group,
    **each(r"\[ \equation \align \gather \multline \eqnarray", _bare_display),
    **each(r"\] \endequation \endalign \endgather \endmultline \endeqnarray", _end_bare_display),
    **each(r"\nonumber \notag \tag", _no_number),
    "\\\\": _row_end,
    r"\comment": _bare_comment,
    r"\item": _item,
    r"\footnote": _footnote,
    **each(r"\label \floatconts", _label),
    r"\AtBeginDocument": lambda state, token: state.source.push(state.source.argument()),
}
