"""What a rule is handed is copied once and checked, so the rule cannot see two different things in it."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields
from functools import wraps
from typing import Any, ParamSpec, get_args, get_origin, get_type_hints

from verify.kernel.polynomials import KernelError
from verify.kernel.theorem import Theorem, require
from verify.language.core.terms import Symbol, Term

_P = ParamSpec("_P")
_Copier = Callable[[Any], Any]
_IMMUTABLE = (Theorem, Term, Symbol, int, bool, str)


def rule(function: Callable[_P, Theorem]) -> Callable[_P, Theorem]:
    """The function gets only values of exactly its annotated types, in tuples and dicts of its own."""
    hints = get_type_hints(function)
    parameters = inspect.signature(function).parameters.values()
    copiers = {p.name: _copier(hints[p.name], f"{p.name} of {function.__name__}") for p in parameters}
    placed = [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]
    rest = [copiers[p.name] for p in parameters if p.kind is p.VAR_POSITIONAL]
    in_order, types = [copiers[name] for name in placed], [hints[name] for name in placed]
    needs_no_copy = types if all(each in _IMMUTABLE for each in types) else None

    @wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> Any:
        if keywords or list(map(type, arguments)) != needs_no_copy:
            each = in_order + rest * len(arguments)
            require(len(arguments) <= len(each) and keywords.keys() <= copiers.keys(), "an unknown argument")
            arguments = tuple([copy(argument) for copy, argument in zip(each, arguments, strict=False)])
            keywords = {name: copiers[name](value) for name, value in keywords.items()}
        return function(*arguments, **keywords)

    return checked


def _copier(hint: Any, what: str) -> _Copier:
    origin = get_origin(hint)
    parts = [_copier(part, what) for part in get_args(hint) if part is not ...]
    own: dict[str, _Copier] = {}
    if not origin and hint not in _IMMUTABLE:
        own = {each.name: _copier(get_type_hints(hint)[each.name], what) for each in fields(hint)}

    def copy(value: Any) -> Any:
        if type(value) is hint or (type(value), hint) == (bool, int):
            return hint(**{name: part(getattr(value, name)) for name, part in own.items()}) if own else value
        if origin is Mapping:
            if isinstance(value, Mapping):
                return {parts[0](key): parts[1](item) for key, item in value.items()}
        elif origin and isinstance(value, Iterable):
            if len(parts) == 1:
                return tuple(map(parts[0], value))
            if len(items := tuple(value)) == len(parts):
                return tuple([part(item) for part, item in zip(parts, items, strict=True)])
            raise KernelError(f"in the argument {what}, there are {len(items)} items for {len(parts)}")
        raise KernelError(
            f"in the argument {what}, a {type(value).__name__} is not a {hint.__name__.lower()}"
        )

    return copy
