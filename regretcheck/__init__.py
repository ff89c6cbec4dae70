"""The API of `verify`, under the name that the project is installed by."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from _regretcheck.clashes import clash

if _message := clash():
    raise ImportError(_message)

if TYPE_CHECKING:
    from verify import *  # noqa: F403
else:
    __all__ = list(import_module("verify").__all__)


def __getattr__(name: str) -> Any:
    if name in ("library", "paper"):
        return import_module(f"verify.{name}")
    if name not in import_module("verify").__all__:
        raise AttributeError(f"module 'regretcheck' has no attribute {name!r}")
    return getattr(import_module("verify"), name)


def __dir__() -> list[str]:
    return list(import_module("verify").__all__)
