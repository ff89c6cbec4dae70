"""A pool's own recurrences, with one more index k for the epoch."""

import re
from collections.abc import Mapping, Sequence

from verify import Model
from verify.library import dyadic
from verify.paper.copies import head, lines

epochs = Model(given=[dyadic.epochs], notation=["kappa = epoch(T)"])

_EPOCHS = "for k in range(1, kappa+1)"
ROUNDS = f"for s in range(1, span(kappa)+1) {_EPOCHS}"
EXPERTS = "for i in range(1, experts(k)+1)"


class Copies:
    """`model` runs a fresh pool on each epoch k, with the horizon span(k). It reads h[s,k] and plays z[s,k].

    The definitions named in `shared` do not depend on the gradients, and serve all epochs. `names` renames
    sequences of the pool, and adds those that it reads besides the gradients.
    """

    def __init__(
        self, pool: Model, shared: Sequence[str] = (), names: Mapping[str, str] | None = None
    ) -> None:
        rules = lines(pool, "define")
        own = [head(rule) for rule in rules if head(rule) not in shared]
        self._names = {name: name for name in own} | {"x": "z", "g": "h", **(names or {})}
        self._notation = {head(line): line.partition(" = ")[2] for line in lines(pool, "notation")}
        size = self._notation["M"]
        self.model = Model(
            name=f"{pool.name}, afresh in each epoch",
            given=[epochs],
            notation=[
                f"experts(k) = {size.replace('T', 'span(k)')}",
                *([f"M = {size}"] if shared else []),
                *(line for line in lines(pool, "notation") if head(line) == "scale"),
            ],
            define=[rule if head(rule) in shared else self._indexed(rule) for rule in rules],
        )

    def _indexed(self, rule: str) -> str:
        rule = re.sub(r"prior\[\w\]", self._notation["prior"], rule).replace(
            "alpha2", self._notation["alpha2"]
        )
        if "y" in self._notation:  # another name for the experts' plays
            rule = re.sub(r"\by\[", f"{head(self._notation['y'])}[", rule)
        if "for t in range(1, T+1)" in rule:
            rule = rule.replace("for t in range(1, T+1)", ROUNDS)
        else:
            start, word, ranges = rule.partition(" for ")
            rule = f"{start} {_EPOCHS}{word}{ranges}"
        rule = re.sub(r"\b[MJ]\b", "experts(k)", re.sub(r"\bt\b", "s", rule))
        entry = rf"\b({'|'.join(self._names)})\[([^,\]]+)"
        return re.sub(entry, lambda found: f"{self._names[found[1]]}[{found[2]},k", rule)

    def values(self, suffix: str = "") -> dict[str, str]:
        """Copy k, as values for the sequences of a claim about the pool."""
        tables = {head(rule) for rule in self.model.define if re.match(r"\w+\[[^\]]*,k,", rule)}
        return {
            name: f"s, i: {own}{suffix}[s,k,i]" if own in tables else f"s: {own}{suffix}[s,k]"
            for name, own in self._names.items()
        }
