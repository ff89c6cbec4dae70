"""LaTeX's counters. A value that cannot be known is None, and stays so until something sets it."""

from collections import defaultdict

_ROMAN = (
    *((1000, "m"), (900, "cm"), (500, "d"), (400, "cd"), (100, "c"), (90, "xc"), (50, "l")),
    *((40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i")),
)
STYLES = ("arabic", "alph", "Alph", "roman", "Roman")


class Counters:
    def __init__(self) -> None:
        self._values: dict[str, int | None] = {}
        self._aliases: dict[str, str] = {}
        self._children: defaultdict[str, set[str]] = defaultdict(set)

    def __contains__(self, name: str) -> bool:
        return self._resolve(name) in self._values

    def __getitem__(self, name: str) -> int | None:
        return self._values.get(self._resolve(name))

    def __setitem__(self, name: str, value: int | None) -> None:
        self._values[self._resolve(name)] = value

    def names(self) -> list[str]:
        return [name for name in self._values if name != "secnumdepth"]

    def behind(self, name: str) -> set[str]:
        """The counter, by any of its names, and those that reset it."""
        own = self._resolve(name)
        parents = {parent for parent in list(self._children) if own in self._descendants(parent)}
        return {name, own, *parents, *(alias for alias, target in self._aliases.items() if target == own)}

    def alias(self, name: str, target: str) -> None:
        self._aliases[name] = self._resolve(target)

    def reset_with(self, name: str, parent: str, *, resets: bool = True) -> None:
        children = self._children[self._resolve(parent)]
        (children.add if resets else children.discard)(self._resolve(name))

    def step(self, name: str, *, surely: bool = True) -> None:
        """Add one and reset the counters within; unless `surely`, that may or may not have happened."""
        name = self._resolve(name)
        value = self[name]
        for child in self._descendants(name):
            self[child] = 0 if surely or self[child] == 0 else None
        self[name] = value + 1 if surely and value is not None else None

    def forget_all(self) -> None:
        self._values = {
            name: value if name == "secnumdepth" else None for name, value in self._values.items()
        }

    def formatted(self, name: str, style: str) -> str | None:
        value = self[name]
        if value is None or style == "arabic":
            return None if value is None else str(value)
        if not 0 <= value <= (26 if style.lower() == "alph" else 9999):
            return None
        text = ""
        if style.lower() == "alph":
            text = chr(ord("a") + value - 1) if value else ""
        else:
            for size, numeral in _ROMAN:
                times, value = divmod(value, size)
                text += numeral * times
        return text.upper() if style[0].isupper() else text

    def _resolve(self, name: str) -> str:
        return self._aliases.get(name, name)

    def _descendants(self, name: str) -> set[str]:
        found: set[str] = set()
        waiting = [name]
        while waiting:
            fresh = self._children[waiting.pop()] - found
            found |= fresh
            waiting.extend(fresh)
        return found
