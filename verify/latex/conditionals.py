"""Conditionals. One that the source decides is followed; of any other, both branches are read."""

import operator
import re
from dataclasses import replace
from functools import partial

from verify.latex.definitions import command_name
from verify.latex.meanings import Macro, Original, Switch
from verify.latex.numbering import counter_register
from verify.latex.state import Command, Conditional, State, each
from verify.latex.tokens import Token, spelling

_PRIMITIVES = frozenset((r"\if", r"\ifx", r"\ifnum", r"\ifdefined", r"\ifcat", r"\ifdim", r"\ifcsname"))
# These begin with "if" but take their branches as arguments, or are no conditionals at all.
_WITHOUT_FI = re.compile(r"\\if(f|thenelse|(un)?def.*|cs.*|str.*|bool.*|toggle|blank|num.+|dim.+|inlist.*)")
_RELATIONS = {"=": operator.eq, "<": operator.lt, ">": operator.gt}
_UNDECIDED = r"\if undecided"


def is_conditional(state: State, token: Token) -> bool:
    """Whether the command just read is closed by a `\\fi`."""
    match state.meaning(token.text):
        case Switch():
            return True
        case Original(name) if name.startswith(r"\if"):
            return name in _PRIMITIVES or not (_WITHOUT_FI.fullmatch(name) or state.source.peek() == "{")
    return False


def branch(state: State, token: Token, value: bool | None) -> None:
    if value is None:
        state.record(token.text)
    if value is not False or _skip(state, token, stop_at_else=True):
        state.conditionals.append(Conditional(value is not None, len(state.groups)))


def _skip(state: State, opened: Token, *, stop_at_else: bool) -> bool:
    """Pass over a branch, and say whether it ended at `\\else`."""
    depth = 0
    while (token := state.source.next()) is not None:
        if token.text == r"\newif":
            state.source.next_visible()
        elif token.text == r"\fi":
            if depth == 0:
                return False
            depth -= 1
        elif token.text == r"\else" and depth == 0 and stop_at_else:
            return True
        elif token.is_command and is_conditional(state, token):
            depth += 1
    raise opened.error(f"{opened.text} is never closed by \\fi")


def _else(state: State, token: Token) -> None:
    if not state.conditionals:
        state.record(token.text)
    elif state.conditionals[-1].decided:
        state.conditionals.pop()
        _skip(state, token, stop_at_else=False)
    else:
        # Each branch may open the same environment in its own way; only one of them is closed.
        while len(state.groups) > state.conditionals[-1].depth:
            state.close_group(keep_passages=False)
        state.record(token.text)


def _fi(state: State, token: Token) -> None:
    if not state.conditionals or not state.conditionals.pop().decided:
        state.record(token.text)


def _declare_switch(state: State, token: Token, name: str) -> None:
    state.meanings[f"\\if{name}"] = Switch(False)
    for value in ("true", "false"):
        state.meanings[f"\\{name}{value}"] = Macro(tuple(token.here(r"\let", f"\\if{name}", f"\\if{value}")))


def _new_if(state: State, token: Token) -> None:
    _declare_switch(state, token, command_name(state).removeprefix(r"\if"))


def _switch_name(state: State, token: Token) -> str:
    """Booleans are TeX's switches under another name, and toggles have names of their own."""
    return ("toggle " if "toggle" in token.text else "") + state.name()


def _new_boolean(state: State, token: Token) -> None:
    name = _switch_name(state, token)
    if f"\\if{name}" not in state.meanings:
        _declare_switch(state, token, name)


def _set_boolean(state: State, token: Token, *, value: bool | None = None) -> None:
    name = _switch_name(state, token)
    if value is None:
        value = {"true": True, "false": False}.get(state.name().lower())
    state.define(f"\\if{name}", Switch(value))


def _value_of(state: State, name: str) -> bool | None:
    switch = state.meanings.get(f"\\if{name}")
    return switch.value if isinstance(switch, Switch) else None


def _is_defined(state: State, name: str) -> bool | None:
    """What the source does not define, LaTeX, a package or the command line still may."""
    return None if isinstance(state.meaning(name), Original) or name in state.perhaps_undefined else True


def choose(state: State, token: Token, value: bool | None, yes: list[Token], no: list[Token]) -> None:
    """Continue with the branch of a conditional that takes both as arguments."""
    if value is None:
        state.source.push([*token.here(_UNDECIDED), *yes, *token.here(r"\else"), *no, *token.here(r"\fi")])
    else:
        state.source.push(yes if value else no)


def _choose_argument(state: State, token: Token, value: bool | None) -> None:
    first, second = state.source.argument(), state.source.argument()
    is_negated = token.text.startswith(r"\not") or "undef" in token.text
    choose(state, token, value, *((second, first) if is_negated else (first, second)))


def _if_boolean(state: State, token: Token) -> None:
    _choose_argument(state, token, _value_of(state, _switch_name(state, token)))


def _if_has_definition(state: State, token: Token) -> None:
    _choose_argument(state, token, _is_defined(state, "\\" + command_name(state).removeprefix("\\")))


def _if_then_else(state: State, token: Token) -> None:
    test = state.source.argument()
    value = None
    if boolean := re.fullmatch(r"\\boolean ?\{([^{}]*)\}", spelling(test)):
        value = _value_of(state, boolean[1])
    elif len(test) > 1 and test[0].text == r"\equal":
        state.source.push(test[1:])
        left, right = state.printed(state.source.argument()), state.printed(state.source.argument())
        if spelling(test).count("{") == 2 and left is not None and right is not None:
            value = left == right
    if value is None:
        state.record_unexpanded([part.text for part in test])
    _choose_argument(state, token, value)


def _if_unknown(state: State, token: Token, *, operands: int, branches: int = 2) -> None:
    """Code that runs later or only sometimes, such as a hook, is one branch that may be taken."""
    state.source.take("*")
    for _ in range(operands):
        state.record_unexpanded([part.text for part in state.source.argument()])
    choose(state, token, None, state.source.argument(), state.source.argument() if branches == 2 else [])


def _extend(state: State, token: Token) -> None:
    """Code added to a command. If that is not the source's own, the code may run at any time."""
    name = command_name(state)
    code, macro = state.source.argument(), state.meanings.get(name)
    if token.text == r"\patchcmd":
        if isinstance(macro, Macro):
            state.define(
                name, replace(macro, body=(*macro.body, *code, *state.source.argument()), opaque=True)
            )
    elif isinstance(macro, Macro):
        body = (*code, *macro.body) if "pre" in token.text else (*macro.body, *code)
        state.define(name, replace(macro, body=body))
    else:
        choose(state, token, None, code, [])


def _if_defined(state: State, token: Token) -> None:
    branch(state, token, _is_defined(state, command_name(state)))


def _ifx(state: State, token: Token) -> None:
    names = [spelling(filter(None, [state.source.single()])) or " " for _ in range(2)]
    left, right = (state.meanings.get(name) for name in names)
    value = None
    if names[0] == names[1]:
        value = True
    elif isinstance(left, Macro) and left.parameters and right is None and names[0] in token.within:
        value = False  # A loop that has not reached its own name, which ends its list.
    elif isinstance(left, Macro) and isinstance(right, Macro) and not left.opaque and not right.opaque:
        value = left.signature() == right.signature()
    elif names[1] in (r"\undefined", r"\@undefined") and _is_defined(state, names[0]):
        value = False
    if value is None:
        state.record_unexpanded(names)
    branch(state, token, value)


def _operand(state: State) -> str:
    """The next character or command, after expanding macros."""
    while (token := state.source.single()) is not None:
        macro = state.meanings.get(token.text)
        if not (isinstance(macro, Macro) and state.expand(token, macro)):
            return token.text
    return " "


def _if(state: State, token: Token) -> None:
    """Decides the two idioms: `\\if0` to comment out, and `\\if1\\flag`."""
    left = _operand(state)
    following = state.source.next()
    state.source.push([following] if following else [])
    if left.isdigit() and following and following.text[0].isspace():
        branch(state, token, False)
        return
    right = _operand(state)
    is_decided = left.isalnum() and right.isalnum()
    if not is_decided:
        state.record_unexpanded([left, right])
    branch(state, token, left == right if is_decided else None)


def _number(state: State) -> int | None:
    """Consume the next integer, written out or as a macro or counter, if there is one."""
    token = state.source.next_visible()
    if token is None:
        return None
    if digits := re.match(r"-?[0-9]{1,9}(?![0-9])", token.text):
        state.source.push(token.here(token.text[digits.end() :]) if token.text[digits.end() :] else [])
        return int(digits.group())
    if (counter := counter_register(state, token)) is not None:
        return state.counters[counter]
    value = state.integer([token])
    state.source.push([token] if value is None else [])
    return value


def _if_number(state: State, token: Token) -> None:
    left = _number(state)
    relation = state.source.peek()
    right = _number(state) if relation in _RELATIONS and state.source.next() else None
    if left is None or right is None:
        state.record(f"{left}{relation}{right}")
        branch(state, token, None)
    else:
        branch(state, token, _RELATIONS[relation](left, right))


def _unless(state: State, token: Token) -> None:
    switch = state.meanings.get(state.source.peek())
    state.source.next()
    value = switch.value if isinstance(switch, Switch) else None
    branch(state, token, None if value is None else not value)


COMMANDS: dict[str, Command] = {
    **each(r"\newboolean \provideboolean \newbool \providebool \newtoggle \providetoggle", _new_boolean),
    **each(r"\setboolean \setbool \settoggle", _set_boolean),
    **each(r"\booltrue \toggletrue", partial(_set_boolean, value=True)),
    **each(r"\boolfalse \togglefalse", partial(_set_boolean, value=False)),
    **each(r"\ifbool \notbool \iftoggle \nottoggle", _if_boolean),
    **each(r"\@ifundefined \ifdef \ifundef \ifcsdef \ifcsundef", _if_has_definition),
    **each(r"\@ifpackageloaded \@ifclassloaded", partial(_if_unknown, operands=1)),
    **each(
        r"\DeclareOption \AtBeginEnvironment \AtEndEnvironment \AddToHook",
        partial(_if_unknown, operands=1, branches=1),
    ),
    **each(r"\pretocmd \apptocmd \preto \appto \gappto \g@addto@macro \patchcmd", _extend),
    _UNDECIDED: lambda state, token: branch(state, token, None),
    r"\newif": _new_if,
    r"\ifthenelse": _if_then_else,
    r"\ifdefined": _if_defined,
    r"\ifx": _ifx,
    r"\if": _if,
    r"\ifnum": _if_number,
    r"\unless": _unless,
    r"\else": _else,
    r"\fi": _fi,
}
