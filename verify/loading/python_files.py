"""Running a Python claim file as a module that can import the files beside it."""

import importlib.util
import os
import re
import sys
import traceback
import zlib
from pathlib import Path
from types import ModuleType

from _regretcheck.clashes import PACKAGES, advice, is_foreign
from verify.files import InputError, read_text

MAX_BYTES = 4_000_000
_IMPORTS_ALGORITHMS = re.compile(r"^\s*(from|import)\s+algorithms\b", re.MULTILINE)

_folders: set[Path] = set()  # those that are on sys.path only for the claim files in them
_sources: dict[Path, str] = {}


def run_file(path: str | os.PathLike[str]) -> ModuleType:
    """The module of this file. One that has already run, and has not changed, is not run again."""
    text = read_text(path, limit=MAX_BYTES)
    file = Path(path).resolve()
    unchanged = _sources.get(file, text) == text
    _sources[file] = text
    if unchanged and (loaded := _loaded(file)):
        return loaded
    _require_no_clash(file, text)
    _forget_namesakes(file.parent)
    module = ModuleType(_module_name(file))
    module.__file__ = str(file)
    folder = str(file.parent)
    sys.modules[module.__name__] = module
    sys.path.insert(0, folder)
    importlib.invalidate_caches()
    try:
        exec(compile(text, str(file), "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[module.__name__]
        raise InputError(_describe(error, file, os.fspath(path))) from None
    finally:
        if folder in sys.path:
            sys.path.remove(folder)
        if folder not in sys.path:
            # At the end, a proof can still import its siblings, and none of them hides a library.
            sys.path.append(folder)
            _folders.add(file.parent)
    return module


def _require_no_clash(file: Path, text: str) -> None:
    """The file's folder comes first while it runs, so a namesake there must not get in before our package."""
    for name in PACKAGES:
        importlib.import_module(name)
    # `from verify import Claim` can only mean ours, but `algorithms` may mean the file beside this one.
    if (namesake := _namesake(file, "algorithms")) and _IMPORTS_ALGORITHMS.search(text):
        raise InputError(advice(namesake, "algorithms"))


def _namesake(file: Path, name: str) -> Path | None:
    candidates = file.with_name(f"{name}.py"), file.parent / name / "__init__.py"
    return next(
        (each for each in candidates if each != file and each.is_file() and is_foreign(each, name)), None
    )


def _file_of(module: object) -> Path | None:
    file = getattr(module, "__dict__", {}).get("__file__")
    return Path(file) if isinstance(file, str) else None


def _loaded(file: Path) -> ModuleType | None:
    for module in list(sys.modules.values()):
        if (own := _file_of(module)) and own.name == file.name and own.resolve() == file:
            return module
    return None


def _forget_namesakes(folder: Path) -> None:
    """Two folders may each have a `models.py`, and each file must get its own."""
    for name, module in list(sys.modules.items()):
        top = name.partition(".")[0]
        file = _file_of(module) if _folders else None
        if file is None or not any(_provides(other, top, file) for other in _folders - {folder}):
            continue
        if (folder / f"{top}.py").exists() or (folder / top).is_dir():
            del sys.modules[name]


def _provides(folder: Path, top: str, file: Path) -> bool:
    return (
        file.name == f"{top}.py" if file.parent == folder else str(file).startswith(f"{folder / top}{os.sep}")
    )


def _module_name(file: Path) -> str:
    """The name its siblings import it by, unless that belongs to a library."""
    if file.stem.isidentifier() and file.stem not in sys.modules:
        spec = importlib.util.find_spec(file.stem)
        if spec is None or (spec.origin and Path(spec.origin).parent in {*_folders, file.parent}):
            return file.stem
    elif _file_of(sys.modules.get(file.stem)) == file:
        return file.stem
    return f"claim_file_{zlib.crc32(os.fsencode(file)):08x}"


def _describe(error: BaseException, file: Path, shown: str) -> str:
    frames = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    message = f"{type(error).__name__}: {error}".removesuffix(": ")
    if isinstance(error, SyntaxError):
        frames.append((error.filename or str(file), error.lineno))
        message = f"{type(error).__name__}: {error.msg}"
    elif isinstance(error, InputError):
        message = str(error)
    elif isinstance(error, ImportError | AttributeError):
        for package in PACKAGES:
            if f"'{package}'" in message and (namesake := _namesake(file, package)):
                message += f"\n{advice(namesake, package)}"
    own = [(name, line) for name, line in frames if name == str(file) or Path(name).parent == file.parent]
    name, line = own[-1] if own else (str(file), None)
    where = f"{shown if name == str(file) else name}:{line or 1}"
    return f"{where}: {message}" + ("" if name == str(file) else f" (while running {shown})")
