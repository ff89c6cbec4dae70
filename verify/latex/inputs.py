"""The commands that read other files: inputs, subfiles, the class and packages."""

import os
import re
from pathlib import Path

from verify.files import read_text
from verify.latex import classes
from verify.latex.conditionals import choose
from verify.latex.meanings import Macro
from verify.latex.state import Command, State, each
from verify.latex.tokens import Source, Token, spelling
from verify.latex.unfollowed import unread_file

MAX_BYTES = 32_000_000
MAX_FILES = 5_000
# Copies of these often lie beside a paper, and do what this reader knows by means that it cannot follow.
_STANDARD_PACKAGES = re.compile(
    r"algorithm(ic|icx|2e)?|algpseudocode|ams(math|thm|symb|fonts|opn|text|bsy|gen|refs)|natbib|fancyhdr|"
    r"hyperref|cleveref|thmtools|thm-(restate|kv|patch|amsthm|autoref|listof)|ntheorem|aliascnt|"
    r"appendix|comment|verbatim|enumitem|etoolbox|import|subfiles|mathtools|url|x?color|eso-pic|lineno"
)
_INTERNALS_OF_A_COPY = 25  # An author's own file of the same name has next to none.
_NO_STATEMENTS = (".bbl", ".pgf", ".tikz", ".pdf_tex", ".pdf_t", ".pstex_t", ".eps_tex")


def read_source(path: Path) -> str:
    # Windows-1252 is Latin-1 with quotes and dashes in place of unused control characters.
    return read_text(path, limit=MAX_BYTES, fallback="cp1252")


def _find(state: State, *names: str, folder: Path | None = None) -> Path | None:
    folders = [folder] if folder else [state.source.folder, state.root, state.source.path.parent]
    search_path = state.meanings.get(r"\input@path")
    if not folder and isinstance(search_path, Macro):
        folders += [state.root / name for name in re.findall(r"\{([^{}]*)\}", spelling(search_path.body))]
    paths = (os.path.normpath(place / name) for place in folders for name in names)
    return next((Path(path) for path in paths if os.path.isfile(path)), None)


def _enter(state: State, token: Token, path: Path, folder: Path, *, is_package: bool = False) -> None:
    chain = [path]
    source: Source | None = state.source
    while source is not None:
        chain.insert(0, source.path)
        if source.path.samefile(path):
            raise token.error("the inputs form a cycle: " + " -> ".join(map(str, chain)))
        source = source.parent
    text = read_source(path)
    state.paths.add(path)
    state.files_read += 1
    state.characters_read += len(text)
    if state.files_read > MAX_FILES or state.characters_read > MAX_BYTES:
        raise token.error(f"the inputs exceed the limit of {MAX_FILES:,} files or {MAX_BYTES:,} bytes")
    state.source = Source(path, text, folder, state.source, is_package=is_package or state.source.is_package)
    state.source.conditionals_before = len(state.conditionals)


def _watches_copy(state: State, path: Path) -> bool:
    """Whether a file with a well-known name is a copy of that class or package, and so is only watched."""
    text = read_source(path)
    is_copy = text.count("@") > _INTERNALS_OF_A_COPY and re.search(r"\\Provides(Class|Package)", text)
    if is_copy:
        state.paths.add(path)
        unread_file(state, Source(path, text, state.root))
    return bool(is_copy)


def declare(state: State, token: Token, latex: str) -> None:
    """Read built-in declarations as if they stood at `token`."""
    source = Source(token.source.path, latex, state.root)
    state.source.push([token._replace(text=part.text) for part in iter(source.next, None)])


def _read_input(state: State, token: Token, name: str, folder: Path | None = None) -> None:
    path = _find(state, f"{name}.tex", name, folder=folder)
    if path is not None:
        is_rooted_there = token.text.startswith(r"\subfile")
        _enter(state, token, path, folder or (path.parent if is_rooted_there else state.source.folder))
    elif not state.source.is_package:
        state.record(token.text, name or " ")
        in_picture = any(block.passage.role in ("figure", "table") for block in state.blocks)
        if state.in_preamble or in_picture or name.endswith(_NO_STATEMENTS):
            state.warn(token, f"cannot find the input {name}")
        else:
            state.warn(token, f"cannot find the input {name}; numbers that it could affect are left out")
            state.counters.forget_all()
            state.doubts |= dict.fromkeys(state.counters.names(), "")


def _file_name(state: State) -> str:
    """In braces, or in TeX's own form, which ends at a space."""
    if state.source.peek() == "{":
        return state.name().strip('"')
    name = ""
    token = state.source.next_visible()
    while token is not None:
        macro = state.meanings.get(token.text)
        if isinstance(macro, Macro) and macro.parameters and state.expand(token, macro):
            token = state.source.next()
            continue
        text = state.printed([token]) if token.is_command and macro else token.text
        if text is None or text[:1] in ("\\", "{", "}"):
            state.source.push([token])
            break
        word, *rest = re.split(r"\s", text, maxsplit=1)
        name += word
        if rest:
            state.source.push(token.here(f" {rest[0]}"))
            break
        token = state.source.next()
    return name.strip('"')


def _input(state: State, token: Token) -> None:
    state.source.optional()
    _read_input(state, token, _file_name(state))


def _import(state: State, token: Token) -> None:
    state.source.take("*")
    base = state.source.folder if token.text.startswith(r"\sub") else state.root
    folder = base / state.name()
    _read_input(state, token, state.name(), folder)


def _if_file_exists(state: State, token: Token) -> None:
    name, yes, no = state.name(), state.source.argument(), state.source.argument()
    exists = _find(state, f"{name}.tex", name) is not None
    if token.text == r"\InputIfFileExists" and exists:
        yes += token.here(r"\input", "{", name or " ", "}")
    # A package that is not here may still be installed.
    choose(state, token, None if not exists and name.endswith((".sty", ".cls")) else exists, yes, no)


def _end_input(state: State, token: Token) -> None:
    if state.is_certain:
        state.source.finish()
        # As in \ifdefined\loaded\endinput\fi, whose \fi is never reached.
        del state.conditionals[state.source.conditionals_before :]


def _document_class(state: State, token: Token) -> None:
    options = state.name(state.source.optional() or []).replace(" ", "").split(",")
    name = state.name()
    if token.text == r"\documentclass" and state.document_class and not state.in_preamble:
        state.source.is_subdocument = state.source.parent is not None
        if state.source.is_subdocument:
            state.source.pending.clear()
            state.source.raw_until(re.compile(r"^[^%\n]*\\begin\s*\{document\}", re.MULTILINE))
        return
    state.document_class, state.in_preamble = name, True
    state.class_options += options
    known = classes.class_declarations(name.rpartition("/")[2], state.class_options)
    path = None if f"{name}.cls" in state.packages else _find(state, f"{name}.cls")
    state.packages.add(f"{name}.cls")
    if path is not None and not (known and _watches_copy(state, path)):
        _enter(state, token, path, state.root, is_package=True)
        if known:
            declare(state, token, known)
        elif not re.search(r"^[^%\n]*\\LoadClass", state.source.text, re.MULTILINE):
            declare(state, token, classes.unknown(has_chapters=r"{chapter}" in state.source.text))
    elif known is None:
        state.warn(token, f"the class {name} is not known; numbers that depend on it are left out")
        declare(state, token, classes.unknown(has_chapters=True))
        state.knows_class = False
    else:
        declare(state, token, known)


def _use_package(state: State, token: Token) -> None:
    state.source.optional()
    name, _, others = state.name().partition(",")
    name = name.strip()
    if others.strip():
        state.source.push(token.here(token.text, "{", others, "}"))
    if name in state.packages:
        return
    state.packages.add(name)
    is_standard = _STANDARD_PACKAGES.fullmatch(name.rpartition("/")[2])
    path = _find(state, f"{name}.sty")
    if path is not None and not (is_standard and _watches_copy(state, path)):
        _enter(state, token, path, state.root, is_package=True)
        if is_standard:
            declare(state, token, classes.package_declarations(name) or "")
    elif (known := classes.package_declarations(name)) is not None:
        declare(state, token, known)


COMMANDS: dict[str, Command] = {
    **each(r"\input \include \subfile \subfileinclude \includestandalone", _input),
    **each(r"\import \subimport \inputfrom \subinputfrom \includefrom \subincludefrom", _import),
    **each(r"\IfFileExists \InputIfFileExists", _if_file_exists),
    **each(r"\documentclass \LoadClass \LoadClassWithOptions", _document_class),
    **each(r"\usepackage \RequirePackage \RequirePackageWithOptions", _use_package),
    r"\endinput": _end_input,
}
