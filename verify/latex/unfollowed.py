"""Constructs that the reader cannot follow: what they may define, and which counters they may step."""

import re
from collections.abc import Collection, Sequence

from verify.latex.definers import Definer
from verify.latex.meanings import Restatement, Theorem
from verify.latex.state import State
from verify.latex.tokens import Source, Token, command_set

_LOOP = re.compile(
    r"\\(foreach|pgfplots(invoke)?foreach.*|@t?for|@whilenum|for(loop|csvlist|listloop)|do(csvlist|listloop)"
    r"|whiledo|multido|loop|ExplSyntaxOn)"
)
_ENDS = {r"\loop": r"\repeat", r"\ExplSyntaxOn": r"\ExplSyntaxOff"}
_WITHOUT_ARGUMENTS = command_set(r"\makeatletter \makeatother \relax \long \protected \outer \par \repeat")
_LONGEST_CALL = 20_000  # tokens
_SECTIONS = command_set(r"\part \chapter \section \subsection \subsubsection \paragraph")
_ON_A_COUNTER = re.compile(r"\\(.*step.*|(set|addto|use|reset|restore).*count.*)", re.IGNORECASE)
_INPUTS = command_set(r"\input \include \subfile \import \subimport")
_EQUATIONS = command_set("equation align gather multline eqnarray alignat flalign subequations")


def unknown_command(state: State, token: Token) -> None:
    if state.in_preamble or _LOOP.fullmatch(token.text) or token.text.startswith(r"\Declare"):
        if token.text not in _WITHOUT_ARGUMENTS:
            _note_call(state, token, _call(state, token), runs_arguments=bool(_LOOP.fullmatch(token.text)))
    elif _ON_A_COUNTER.fullmatch(token.text):
        _forget(state, token, token.text, _stepped(state, [part.strip() for part in _call(state, token)]))


def unexpanded_macro(state: State, token: Token) -> None:
    # In a statement it is notation, and its arguments are read as they come.
    _note_call(state, token, [token.text] if state.blocks else _call(state, token), runs_arguments=False)


def unfollowed_environment(state: State, token: Token, name: str, *, is_usual: bool) -> Theorem | None:
    """For one that is neither declared as a statement nor expanded: the statement that it may open."""
    declared = {text[1:]: each for text, each in state.meanings.items() if isinstance(each, Theorem)}
    command, opening = f"\\{name}", f"\\begin{{{name}}}"
    if command in state.meanings and f"\\end{name}" in state.meanings:
        texts = state.reached([command, f"\\end{name}"])
        _forget(state, token, opening, _stepped(state, texts))
        return next((declared[each] for each in _opened(texts) if each in declared), None)
    if "proof" in name.lower() or name.endswith("*"):
        return None
    words = _call(state, token)[1:8] if state.source.peek() in ("[", "{") else []
    named = [declared[word] for word in words if word in declared]
    alike = [each for own, each in declared.items() if len(own) > 3 and own.lower() in name.lower()]
    sharing = [
        declared[word]
        for definer in state.definers
        if definer.may_define(command, has_meaning=False)
        for word in sorted(definer.words & declared.keys())
    ]
    # An unknown class declares the usual names itself, before the author's own counters exist.
    suspects = named or sharing or (list(declared.values()) if is_usual and state.knows_class else alike)
    _forget(state, token, opening, {each.counter for each in suspects if each.counter})
    return next(iter(named or alike), None) or (Theorem(name, name, None) if sharing else None)


def unread_file(state: State, source: Source) -> None:
    """What is left of a class or package is only watched for edits."""
    texts = [token.text for token in iter(source.next, None)]
    state.add_definer(Definer.of_file(texts))


def _call(state: State, token: Token) -> list[str]:
    """The command with what look like its arguments. They stay to be read."""
    source, end = state.source, _ENDS.get(token.text)
    tokens: list[Token] = []
    closers: list[str] = []
    after_argument = False
    while len(tokens) < _LONGEST_CALL and (part := source.next()) is not None:
        text = part.text
        if end:
            is_over = text == end
        elif closers:
            is_over = text == "}" and "}" not in closers
        else:
            goes_on = text.isspace() or text == r"\do" or not (after_argument or state.is_standard(text))
            is_over = text not in ("{", "[") and (not goes_on or "\n\n" in text)
        if is_over:
            source.push([part])
            break
        tokens.append(part)
        if text == "{" or (text == "[" and not closers):
            closers.append("}" if text == "{" else "]")
        elif closers and text == closers[-1]:
            closers.pop()
        after_argument = text in ("}", "]") or (after_argument and text.isspace())
    state.spend(len(tokens) // 8, token)
    source.push(tokens)
    return [token.text, *(part.text for part in tokens)]


def _note_call(state: State, token: Token, call: Sequence[str], *, runs_arguments: bool) -> None:
    # etoolbox's lists call \do, without naming it.
    reached = state.reached([*call, r"\do"] if token.text.startswith(r"\do") else call)
    if not state.blocks and (definer := Definer.of_call(call, reached)):
        state.add_definer(definer)
    if not state.in_preamble:
        run = reached if runs_arguments else state.reached(call[:1])
        _forget(state, token, token.text, _stepped(state, run, call))


def _opened(texts: Sequence[str]) -> list[str]:
    """The environments that these tokens begin, with `\\begin` or by their own commands."""
    begun = [texts[k + 2].strip() for k, text in enumerate(texts[:-2]) if text == r"\begin"]
    return begun + [text[1:] for text in texts if text[:1] == "\\"]


def _stepped(state: State, texts: Sequence[str], arguments: Sequence[str] = ()) -> set[str]:
    """The counters that the tokens may change. A name that is a parameter may be any of the `arguments`."""
    found = set()
    for index, text in enumerate(texts):
        following = texts[index + 1 : index + 3]
        if index and texts[index - 1] in (r"\def", r"\let", r"\renewcommand"):
            continue
        if text in _SECTIONS and following[:1] != ["*"]:
            found.add(text[1:])
        elif text == r"\appendix":
            found |= {"chapter", "section"}
        elif text in _INPUTS:
            found |= set(state.counters.names())
        elif _ON_A_COUNTER.fullmatch(text) and following:
            found |= set(arguments) if following[-1][0] == "#" else {following[-1]}
        elif text == r"\advance" and following and following[0].startswith(r"\c@"):
            found.add(following[0][3:])
    for opened in _opened(texts):
        for name in arguments if opened[:1] == "#" else [opened]:
            meaning = state.meanings.get(f"\\{name}")
            theorem = meaning.theorem if isinstance(meaning, Restatement) else meaning
            if isinstance(theorem, Theorem) and theorem.counter:
                found.add(theorem.counter)
            elif name in _EQUATIONS:
                found.add("equation")
    return found


def _forget(state: State, token: Token, what: str, counters: Collection[str]) -> None:
    for name in sorted(counters):
        if name not in state.counters:
            continue
        was_known = state.counters[name] is not None
        state.counters.step(name, surely=False)
        if was_known:
            state.doubts[name] = f"{token.place}: {what} is not understood, and may change the counter {name}"
