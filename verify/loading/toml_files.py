"""Reading a TOML claim file. Every key is checked, and nothing in it is executed."""

import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from verify.files import InputError
from verify.language.core.errors import ClaimError, printable
from verify.language.core.terms import Symbol
from verify.language.reading.claims import Claim, Constant, Expectation, Place
from verify.language.reading.parser import parse
from verify.language.reading.spelling import GREEK, advice
from verify.language.reading.tokens import is_name
from verify.loading.mistakes import check_claim_text, check_own_text
from verify.loading.polarity import improves
from verify.loading.toml_text import Decimal, Document

FORMAT = 1
MAX_ENTRIES = 100  # of one list or table in a claim

_TEXTS = ("id", "claim", "expect", "label", "title", "note", "invariant")
_LISTS = ("define", "notation", "assume")
_KEYS = (*_TEXTS, *_LISTS, "variables", "constants", "part")
_CONSTANT_KEYS = ("id", "stated", "best", "improves", "note")
_ESCAPED = {"n": "line break", "t": "tab", "r": "carriage return", "f": "form feed", "b": "backspace"}
# A line break or a tab may be meant, unless it takes the start of a Greek letter.
_NEVER_MEANT = re.compile(rf"[bfr]|(?:{'|'.join(GREEK.values())})(?![a-z])")
_KINDS = {str: "a string", bool: "true or false", list: "a list", dict: "a table"}
_KINDS |= {int: "a number", Decimal: "a number"}


def read_claims(path: str | os.PathLike[str]) -> tuple[Claim, ...]:
    document = Document.read(path)
    tables = _tables(document)
    entries = [_Entry(document, table, *document.span(k, len(tables))) for k, table in enumerate(tables)]
    claims = [entry.claim() for entry in entries]
    versions: dict[str, set[tuple[object, ...]]] = {}
    for claim in claims:
        for each in claim.named_constants.values():
            values = (text and parse(text, {}) for text in (each.stated, each.best))
            versions.setdefault(each.id, set()).add((*values, each.improves))
    contested = {id for id, found in versions.items() if len(found) > 1}
    return tuple(entry.set_apart(claim, contested) for entry, claim in zip(entries, claims, strict=True))


def _tables(document: Document) -> list[dict[str, Any]]:
    def error(key: str, message: str) -> InputError:
        return InputError(f"{document.file}:{document.line_of(key)}: {message}")

    data = document.data
    version = data.get("format", FORMAT)
    if type(version) is not int or version < 1:
        raise error("format", f"format is a whole number; write format = {FORMAT}")
    if version > FORMAT:
        raise error("format", f"this file has format {version}, newer than {FORMAT}; upgrade regretcheck")
    for key in data:
        if key not in ("format", "claim"):
            hint = "; put [[claim]] on a line before it" if key in _KEYS else advice(key, ("claim", "format"))
            raise error(key, f"unknown key {key!r} outside a claim{hint}")
    tables = data.get("claim", [])
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise error("claim", "start each claim with [[claim]], in double brackets")
    return tables


@dataclass(frozen=True)
class _Entry:
    """One [[claim]] table, and the lines that it takes up."""

    document: Document
    table: Mapping[str, Any]
    first: int
    last: int

    def claim(self) -> Claim:
        draft = self._draft()
        try:
            draft.statement()
            check_own_text(draft)
            check_claim_text(draft)
        except ClaimError as error:
            # Claim.statement names the line of [[claim]]; the error behind it knows the very string.
            message = str(error).removeprefix(f"{self.document.file}:{self.first}: claim {draft.id}: ")
            text = error.text or getattr(error.__context__, "text", "") or message.partition("\n")[2]
            self._check_backslashes(text, unreadable=True)
            line = self.document.line_of_text(text, self.first, self.last)
            raise ClaimError(f"{self.document.file}:{line}: claim {draft.id}: {message}") from None
        constants = {
            name: each if self._gives(name, "improves") else replace(each, improves=_direction(draft, each))
            for name, each in draft.named_constants.items()
        }
        return replace(draft, constants=constants) if constants else draft

    def set_apart(self, claim: Claim, contested: Collection[str]) -> Claim:
        """Claims that disagree about a constant `c` each get their own, with the id `claim.c`."""
        own = {}
        for name, constant in claim.named_constants.items():
            if constant.id in contested:
                if self._gives(name, "id"):
                    problem = "has another value or direction in another claim; give it another id"
                    raise self._error(name, f"the constant {constant.id} {problem}")
                own[name] = replace(constant, id=f"{claim.id}.{name}")
        return replace(claim, constants={**claim.constants, **own}) if own else claim

    def _gives(self, constant: str, key: str) -> bool:
        given = self.table["constants"][constant]
        return isinstance(given, dict) and key in given

    def _draft(self) -> Claim:
        table = self.table
        self._known_keys(table, _KEYS, "")
        for key, value in table.items():
            if isinstance(value, list | dict) and len(value) > MAX_ENTRIES:
                raise self._error(key, f"{key} has more entries than the limit of {MAX_ENTRIES}")
        for key in ("id", "claim"):
            if key not in table:
                raise self._error("", f'the key {key} is missing; add {key} = "..."')
        texts = {key: self._text(key, table[key]) for key in _TEXTS if key in table}
        self._check_id("id", texts["id"])
        formulas = [table.get(key) for key in ("claim", *_LISTS, "variables", "constants")]
        self._check_backslashes(formulas, unreadable=False)
        if texts.get("expect") not in (None, *get_args(Expectation)):
            hint = advice(texts["expect"], get_args(Expectation))
            raise self._error("expect", f"expect is proved, refuted or tested, not {texts['expect']!r}{hint}")
        fields: dict[str, Any] = {**texts, **{key: self._list(key) for key in _LISTS}}
        return Claim(
            **fields,
            part=self._is_part(texts["id"]),
            variables={name: self._values(name, text) for name, text in self._table("variables").items()},
            constants={name: self._constant(name, each) for name, each in self._table("constants").items()},
            place=Place(self.document.file, self.first),
        )

    def _is_part(self, id: str) -> bool:
        part = self.table.get("part", False)
        if not isinstance(part, bool):
            raise self._wrong_kind("part", part, "true or false")
        if part and "/" not in id:
            raise self._error("part", f'a part is named after its statement, as in id = "theorem/{id}"')
        return part

    def _check_backslashes(self, value: object, *, unreadable: bool) -> None:
        if isinstance(value, list | dict):
            for each in value.values() if isinstance(value, dict) else value:
                self._check_backslashes(each, unreadable=unreadable)
        elif isinstance(value, str):
            for line, word in self.document.lost_backslashes.get(value, ()):
                if self.first <= line <= self.last and (unreadable or _NEVER_MEANT.match(word)):
                    escape = f"\\{word[0]}"
                    raise InputError(
                        f"{self.document.file}:{line}: claim {self.table['id']}: TOML reads the {escape} "
                        f"of \\{word[:40]} as a {_ESCAPED[word[0]]}. Formulas are not LaTeX: "
                        f"leave out the backslash, or put a space after {escape} if you mean it"
                    )

    def _error(self, key: str, message: str) -> InputError:
        id = self.table.get("id")
        who = f"claim {id}: " if isinstance(id, str) and id.isprintable() and id else ""
        line = self.document.line_of(key, self.first, self.last)
        return InputError(f"{self.document.file}:{line}: {who}{message}")

    def _wrong_kind(self, key: str, value: object, wanted: str) -> InputError:
        kind = _KINDS.get(type(value), "a date or time")
        return self._error(key, f"{printable(key)} must be {wanted}, not {kind}")

    def _known_keys(self, table: Mapping[str, Any], keys: tuple[str, ...], where: str) -> None:
        for key in table:
            if key not in keys:
                hint = advice(key, keys) or f"; the keys are {', '.join(keys)}"
                if key == "format":
                    hint = "; move it above the first [[claim]]"
                raise self._error(key, f"unknown key {key!r}{where}{hint}")

    def _check_id(self, key: str, id: str) -> None:
        if not re.fullmatch(r"[^\s=-][^=]{0,199}(?<!\s)", id) or not id.isprintable():
            raise self._error(key, f"{id!r} cannot be an id; use up to 200 letters, digits and - . : / _")

    def _text(self, key: str, value: object) -> str:
        if not isinstance(value, str):
            raise self._wrong_kind(key, value, "a string in quotes")
        return value

    def _values(self, name: str, value: object) -> str:
        if not isinstance(value, str):
            raise self._wrong_kind(name, value, 'a set of values in quotes, such as "[0,1]" or "positive"')
        return value

    def _list(self, key: str) -> tuple[str, ...]:
        value = self.table.get(key, [])
        items = value if isinstance(value, list) else [value]
        for item in items:
            if not isinstance(item, str):
                raise self._wrong_kind(key, item, 'strings, as in ["...", "..."]')
        return tuple(items)

    def _table(self, key: str) -> dict[str, Any]:
        value = self.table.get(key, {})
        if not isinstance(value, dict):
            raise self._wrong_kind(key, value, 'a table, as in { name = "..." }')
        return value

    def _constant(self, name: str, given: object) -> Constant:
        if not is_name(name):
            raise self._error(name, f"{name!r} cannot be a name; use a letter, then letters, digits and _")
        table: dict[str, Any] = given if isinstance(given, dict) else {"stated": given}
        self._known_keys(table, _CONSTANT_KEYS, f" in the constant {name}")
        stated, best = (self._number(name, table[k]) if k in table else None for k in ("stated", "best"))
        if stated is None and best is None:
            raise self._error(name, f'the constant {name} has no value; add stated = "..."')
        if table.get("improves", "down") not in ("down", "up"):
            raise self._error(name, f'the constant {name} improves "down" or "up"')
        id = self._text("id", table.get("id", name))
        self._check_id(name, id)
        note = self._text("note", table.get("note", ""))
        return Constant(id, stated, best, table.get("improves", "down"), note=note)

    def _number(self, name: str, value: object) -> str:
        if type(value) not in (str, int, Decimal):
            raise self._wrong_kind(name, value, 'a number, or a string such as "sqrt(2)"')
        try:
            if parse(str(value), {}).sort not in ("int", "real"):
                raise ClaimError("its value must be a number")
        except ClaimError as error:
            raise self._error(name, f"the constant {name}: {error}") from None
        return str(value)


def _direction(claim: Claim, constant: Constant) -> Literal["down", "up"]:
    symbol = Symbol("c#constant", parse(constant.default, {}).sort)
    try:
        return improves(claim.statement({constant.id: symbol()}), symbol) or "down"
    except ClaimError:  # only a literal can stand there, as in the index of a starting value
        return "down"
