"""Reads a LaTeX document from its first token to its last, as TeX would, without running TeX."""

from collections import Counter
from pathlib import Path

from verify.files import InputError
from verify.latex import (
    classes,
    conditionals,
    definitions,
    environments,
    inputs,
    numbering,
    theorems,
    unfollowed,
)
from verify.latex.compiled import compiled_numbers
from verify.latex.meanings import Macro, Original, Restatement, Switch, Theorem, TheoremEnd
from verify.latex.passages import Document
from verify.latex.state import State
from verify.latex.tokens import Source, Token

_COMMANDS = (
    definitions.COMMANDS
    | conditionals.COMMANDS
    | numbering.COMMANDS
    | theorems.COMMANDS
    | environments.COMMANDS
    | inputs.COMMANDS
)


def read_document(main: Path) -> Document:
    """The statements and labelled passages of `main` and of the files that it includes."""
    state = State(Source(main, inputs.read_source(main), main.parent), _COMMANDS)
    start = Token(" ", state.source, 0)
    state.define(r"\jobname", Macro(tuple(start.here(main.stem))))
    inputs.declare(state, start, classes.ARTICLE)
    while not state.is_finished:
        source = state.source
        try:
            _read_file(state, source)
        except InputError as error:
            if not source.is_package:
                raise
            state.warnings.append(f"{error}; the rest of this package is not read")
            unfollowed.unread_file(state, Source(source.path, source.text, source.folder))
            source.finish()
        if state.source is source:
            if source.parent is None:
                break
            if source.is_package:
                del state.conditionals[source.conditionals_before :]
            state.source = source.parent
    if state.in_preamble:
        raise InputError(f"{main}: \\begin{{document}} is never reached")
    environments.require_closed(state)
    while state.blocks:
        state.close_block()
    # Unlabelled equations and items, and what a branch not taken opened, have no fingerprint.
    passages = tuple(passage for passage in state.passages if passage.fingerprint)
    _settle_numbers(state, main)
    opaque = {
        name: tuple(token.text for token in macro.body)
        for name, macro in state.meanings.items()
        if isinstance(macro, Macro) and macro.opaque
    }
    return Document(passages, state.other_labels, tuple(dict.fromkeys(state.warnings)), opaque)


def _settle_numbers(state: State, main: Path) -> None:
    """LaTeX's own numbers come first. Each number that is still missing has its warning."""
    compiled = compiled_numbers(state, main, state.paths)
    uses = Counter(label for passage in state.passages for label in set(passage.labels))
    for passage in state.passages:
        if passage.role == "statement" and passage.is_numbered:
            numbers = (compiled[label] for label in passage.labels if label in compiled and uses[label] == 1)
            passage.number = next(numbers, passage.number)
    missing = [why for passage, why in state.unnumbered if passage.fingerprint and passage.number is None]
    state.warnings += missing
    if missing and not compiled:
        state.warnings.append(f"a current {main.stem}.aux would give the missing numbers; run LaTeX first")


def _read_file(state: State, source: Source) -> None:
    """Read until the file ends or another begins."""
    while state.source is source and not state.is_finished and (token := source.next()) is not None:
        if token.text[0] in "\\{}":
            _obey(state, token)
        elif state.blocks:
            state.record(token.text)


def _obey(state: State, token: Token) -> None:
    state.record_definers(token.text)
    match state.meanings.get(token.text):
        case None:
            _obey_original(state, token)
        case Original(name):
            state.spend(1, token)
            _obey_original(state, token._replace(text=name))
        case Macro() as macro:
            _call(state, token, macro)
        case Switch(value):
            conditionals.branch(state, token, value)
        case Theorem() as theorem if state.groups and state.source.peek() != "}":
            theorems.open_statement(state, token, theorem)
        case TheoremEnd():
            environments.end_statement(state)
        case Restatement() as restatement:
            theorems.restate(state, token, restatement)


def _obey_original(state: State, token: Token) -> None:
    if command := _COMMANDS.get(token.text):
        command(state, token)
    elif token.text.startswith(r"\if") and conditionals.is_conditional(state, token):
        conditionals.branch(state, token, None)
    elif token.text.startswith(r"\c@"):
        numbering.use_register(state, token)
    else:
        state.record(token.text)
        unfollowed.unknown_command(state, token)


def _call(state: State, token: Token, macro: Macro) -> None:
    if state.expand(token, macro):
        return
    if token.text in _COMMANDS:
        _obey_original(state, token)
    else:
        state.record_unexpanded([token.text])
        unfollowed.unexpanded_macro(state, token)
