"""What a user's proof can see of a claim or a model. Run under the release, this wrote statements.txt."""

import hashlib
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from verify.language.syntax import ClaimError

from verify import Claim, Model


class Fingerprint(NamedTuple):
    variables: str  # in the order in which a citation gives them
    constants: str
    premises: str  # declarations, definitions and hypotheses
    notation: str
    conclusion: str
    expectation: str  # `tested` once a written proof is lost, as the automatic provers may then fail


def digest(texts):
    squeezed = sorted({"".join(text.split()) for text in texts})
    return hashlib.sha256("\n".join(squeezed).encode()).hexdigest()[:8]


def fingerprint(model):
    parts = model.parts()
    variables = {name: text for part in parts for name, text in part.variables.items()}
    constants = sorted({name for part in parts for name in part.constants})
    bodies = dict(line.split(" = ", 1) for part in parts for line in part.notation)
    notation = [f"{head} = {bodies.get(body, body)}" for head, body in bodies.items()]  # through an alias
    try:
        statement = (
            model if isinstance(model, Claim) else Claim("model", "1 > 0", given=[model])
        ).statement()
        premises, conclusion = map(repr, statement.premises), digest([repr(statement.conclusion)])
    except ClaimError:  # a model that needs another's names can only be compared as text
        formulas = [text for part in parts for text in (*part.define, *part.assume)]
        premises, conclusion = [*map(": ".join, variables.items()), *formulas], "-"
    names = (",".join(each) or "-" for each in (variables, constants))
    return Fingerprint(
        *names, digest(premises), digest(notation), conclusion, getattr(model, "expectation", "-")
    )


def find(name):
    module, _, attribute = f"verify.{name}".rpartition(".")
    return getattr(import_module(module), attribute)


if __name__ == "__main__":
    for line in Path(__file__).with_name("names.txt").read_text().splitlines():
        module, names = line.removeprefix("verify.").split(": ")
        for name in names.split() if module.startswith(("library.", "paper.", "provers.basics")) else ():
            if isinstance(value := find(f"{module}.{name}"), Model):
                print(f"{module}.{name}", *fingerprint(value))
