"""The commands that define macros and environments."""

from collections.abc import Sequence
from functools import partial

from verify.latex.meanings import Macro, Original, Parameters, Verbatim, either
from verify.latex.state import Command, State, each
from verify.latex.tokens import Token, command_set, spelling

# A macro that uses one of these reads its input in ways that only TeX can follow.
_PROGRAMMING = command_set(
    r"\futurelet \@ifnextchar \@ifstar \@startsection \secdef \@dblarg \@testopt \catcode \loop "
    r"\afterassignment \aftergroup \ExplSyntaxOn \IfBooleanTF \IfNoValueTF \IfValueTF"
)


def _macro(state: State, body: Sequence[Token], parameters: Parameters = ()) -> Macro:
    texts = {token.text for token in body if token.is_command}
    uses_internals = state.source.is_package and any("@" in text for text in texts)
    sets_up_numbers = texts & {r"\@arabic", r"\@Alph", r"\@Roman", r"\newtheorem"}
    return Macro(
        tuple(body), parameters, bool(texts & _PROGRAMMING) or (uses_internals and not sets_up_numbers)
    )


def command_name(state: State) -> str:
    """The command about to be defined, which may be in braces or be spelt with `\\csname`."""
    tokens = state.source.argument()
    if tokens and tokens[0].text == r"\csname":
        tokens = state.source.until(r"\endcsname", tokens[0])
        return "\\" + state.name(tokens)
    return spelling(tokens)


def _define(state: State, name: str, macro: Macro, *, is_global: bool = False) -> None:
    if name.startswith("\\"):
        state.define(name, macro, is_global=is_global)


def _latex_parameters(state: State) -> Parameters:
    """From `[count][default]`."""
    count = min(state.integer(state.source.optional() or []) or 0, 9)
    default = state.source.optional()
    return (None,) * count if default is None else (tuple(default),) + (None,) * (count - 1)


def _xparse_parameters(state: State, specification: list[Token]) -> Parameters | None:
    """From a specification of `m` and `O{default}` arguments; None for any other."""
    parameters: list[tuple[Token, ...] | None] = []
    state.source.push([*specification, *specification[0].here("}")] if specification else [])
    understood = True
    while specification and (token := state.source.single()) is not None and token.text != "}":
        if token.text == "O":
            parameters.append(tuple(state.source.argument()))
        elif token.text == "m":
            parameters.append(None)
        elif token.text == "{":
            state.source.until("}", token)
        elif token.text != "+":
            understood = False
    return tuple(parameters) if understood else None


def _xparse_macro(state: State, specification: list[Token], body: list[Token]) -> Macro:
    parameters = _xparse_parameters(state, specification)
    if parameters is None:
        return Macro((*specification, *body), opaque=True)
    return _macro(state, body, parameters)


def _new_command(state: State, token: Token) -> None:
    state.source.take("*")
    name = command_name(state)
    if "Document" in token.text:
        macro = _xparse_macro(state, state.source.argument(), state.source.argument())
    else:
        parameters = _latex_parameters(state)
        macro = _macro(state, state.source.argument(), parameters)
    if token.text.endswith("commandx"):
        macro = Macro(macro.body, macro.parameters, opaque=True)
    if not token.text.lower().startswith(r"\provide") or name not in state.meanings:
        _define(state, name, macro)
    elif name in state.perhaps_undefined:
        state.define(name, either(state.meanings[name], macro))


def _def(state: State, token: Token) -> None:
    name = "\\" + state.name() if token.text.startswith(r"\cs") else command_name(state)
    pattern = []
    while (part := state.source.next_visible()) is not None and part.text not in "{}":
        pattern.append(part)
    if part is None or part.text == "}":
        state.source.push([part] if part else [])
        return
    body = state.source.until("}", part)
    if token.text in (r"\edef", r"\xdef"):
        body = _expanded_now(state, body)
    parameters: list[str | None] = []
    for part in pattern:
        if part.text[0] == "#":
            parameters.append(None)
        elif part.is_command and parameters and parameters[-1] is None:
            parameters[-1] = part.text
        else:
            macro = Macro((*pattern, *body), opaque=True)
            break
    else:
        macro = _macro(state, body, tuple(parameters))
    _define(state, name, macro, is_global=token.text in (r"\gdef", r"\xdef", r"\csgdef"))


def _expanded_now(state: State, body: Sequence[Token]) -> list[Token]:
    """What `\\edef` keeps: the present text of each macro without parameters."""
    expanded: list[Token] = []
    waiting = list(reversed(body))
    while waiting:
        token = waiting.pop()
        macro = state.meanings.get(token.text)
        if token.text == r"\noexpand" and waiting:
            expanded.append(waiting.pop())
        elif isinstance(macro, Macro) and not (
            macro.parameters or macro.opaque or token.text in token.within
        ):
            state.spend(len(macro.body) + 1, token)
            waiting += (part._replace(within=token.within | {token.text}) for part in reversed(macro.body))
        else:
            expanded.append(token)
    return expanded


def _let(state: State, token: Token) -> None:
    name = command_name(state)
    state.source.take("=")
    is_braced = token.text != r"\let" or state.source.peek() == r"\csname"
    target = command_name(state) if is_braced else spelling(filter(None, [state.source.single()]))
    if name.startswith(r"\c@") and target.startswith(r"\c@"):
        state.counters.alias(name[3:], target[3:])
    elif name.startswith("\\") and target:
        is_text = target[0] != "\\"
        state.define(name, Macro(tuple(token.here(target))) if is_text else state.meaning(target))


def _expand_after(state: State, token: Token) -> None:
    """Follows two idioms: `\\expandafter\\def\\csname` builds a name, `\\expandafter\\next\\fi` loops."""
    if (first := state.source.next_visible()) is not None:
        if state.source.take(r"\csname"):
            _csname(state, token._replace(text=r"\csname"))
        state.source.push([*token.here(r"\fi"), first] if state.source.take(r"\fi") else [first])


def _csname(state: State, token: Token) -> None:
    name = state.name(state.source.until(r"\endcsname", token))
    state.source.push(token.here(f"\\{name or 'relax'}"))


def _declare(state: State, token: Token, *, arguments: int) -> None:
    """A declaration, such as that of an operator, whose arguments are all that defines it."""
    body = token.here(token.text, "*") if state.source.take("*") else token.here(token.text)
    name = command_name(state)
    for _ in range(arguments):
        body += [
            *(state.source.optional() or []),
            *token.here("{"),
            *state.source.argument(),
            *token.here("}"),
        ]
    _define(state, name, Macro(tuple(body), opaque=True))


def _new_environment(state: State, token: Token) -> None:
    state.source.take("*")
    name = state.name()
    if "Document" in token.text:
        begin = _xparse_macro(state, state.source.argument(), state.source.argument())
    else:
        parameters = _latex_parameters(state)
        begin = _macro(state, state.source.argument(), parameters)
    end = _macro(state, state.source.argument())
    # Half of an environment must not be expanded without the other half.
    opaque = begin.opaque or end.opaque
    state.define(f"\\{name}", Macro(begin.body, begin.parameters, opaque))
    state.define(f"\\end{name}", Macro(end.body, opaque=opaque))


def _new_environ(state: State, token: Token) -> None:
    """The environ package's definition, in which `\\BODY` stands for the content."""
    name, parameters, code = state.name(), _latex_parameters(state), state.source.argument()
    body = next((index for index, part in enumerate(code) if part.text == r"\BODY"), None)
    if body is None:
        state.define(f"\\{name}", Verbatim(shown=False))
    else:
        state.define(f"\\{name}", Macro(tuple(code[:body]), parameters))
        state.define(f"\\end{name}", Macro(tuple(part for part in code[body:] if part.text != r"\BODY")))


def _new_verbatim(state: State, token: Token, *, shown: bool) -> None:
    state.source.optional()
    name = "\\" + state.name()
    # What may be shown is read, so that no statement escapes.
    if shown or state.is_certain:
        state.define(name, Verbatim(shown))


def _include_comment(state: State, token: Token) -> None:
    state.define("\\" + state.name(), Original(r"\relax"))


def _new_list(state: State, token: Token) -> None:
    state.define("\\" + state.name(), Original("\\" + state.name().rstrip("*")))


def _global(state: State, token: Token) -> None:
    following = state.source.peek()
    state.next_is_global = following in COMMANDS or following.endswith(("true", "false"))


def _quote(state: State, token: Token) -> None:
    if state.source.peek().startswith("\\"):
        state.record_unexpanded([token.text, spelling(state.source.argument())])


COMMANDS: dict[str, Command] = {
    **each(
        r"\newcommand \renewcommand \providecommand \DeclareRobustCommand \newrobustcmd \renewrobustcmd "
        r"\newcommandx \renewcommandx \NewDocumentCommand \RenewDocumentCommand \ProvideDocumentCommand "
        r"\DeclareDocumentCommand \NewExpandableDocumentCommand",
        _new_command,
    ),
    **each(r"\def \gdef \edef \xdef \csdef \csgdef", _def),
    **each(r"\let \LetLtxMacro \NewCommandCopy \RenewCommandCopy \DeclareCommandCopy", _let),
    **each(
        r"\newenvironment \renewenvironment \NewDocumentEnvironment \RenewDocumentEnvironment "
        r"\DeclareDocumentEnvironment",
        _new_environment,
    ),
    **each(r"\NewEnviron \RenewEnviron", _new_environ),
    **each(r"\DeclareMathOperator \pgfmathsetmacro \pgfmathtruncatemacro", partial(_declare, arguments=1)),
    **each(r"\excludecomment \excludeversion", partial(_new_verbatim, shown=False)),
    **each(r"\includecomment \includeversion", _include_comment),
    **each(
        r"\lstnewenvironment \DefineVerbatimEnvironment \newtcblisting", partial(_new_verbatim, shown=True)
    ),
    **each(r"\string \noexpand \show \meaning", _quote),
    r"\DeclarePairedDelimiter": partial(_declare, arguments=2),
    r"\DeclarePairedDelimiterX": partial(_declare, arguments=3),
    r"\DeclareMathSymbol": partial(_declare, arguments=3),
    r"\DeclarePairedDelimiterXPP": partial(_declare, arguments=5),
    r"\newlist": _new_list,
    r"\expandafter": _expand_after,
    r"\csname": _csname,
    r"\global": _global,
}
