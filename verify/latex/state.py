"""Everything that reading a document keeps track of, and the expansion of its macros."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field

from verify.latex.counters import STYLES, Counters
from verify.latex.definers import Definer
from verify.latex.meanings import Macro, Meaning, Original, Switch, either
from verify.latex.passages import Passage, fingerprint
from verify.latex.tokens import Source, Token, command_set, spelling

MAX_EXPANDED_TOKENS = 3_000_000
_MAX_NAME_TOKENS = 500
_FONTS = command_set(
    r"{ } \relax \protect \textup \textbf \textit \textsc \textrm \textsf \textnormal \text \emph \mbox "
    r"\mathrm \bf \it \sc \rm \bfseries \itshape \scshape \upshape \normalfont \ensuremath \xspace"
)


@dataclass
class Group:
    """An open brace or environment, with the meanings to restore when it closes."""

    name: str
    opened: Token
    saved: dict[str, Meaning | None] = field(default_factory=dict)
    counts_items: bool = False
    on_close: Callable[[], None] | None = None


@dataclass
class Block:
    """Passage number `index`, still being read: it began at `start` of the text, inside `depth` groups."""

    passage: Passage
    index: int
    start: int
    depth: int
    quoted_from: int
    # Whether the row of an equation being read will take a number.
    row_is_numbered: bool = False


@dataclass
class Conditional:
    decided: bool
    depth: int


class State:
    def __init__(self, main: Source, standard_commands: Collection[str]) -> None:
        self._standard_commands = standard_commands
        self.source = main
        self.root = main.path.parent
        self.meanings: dict[str, Meaning] = {r"\iftrue": Switch(True), r"\iffalse": Switch(False)}
        self.perhaps_undefined: set[str] = set()
        self.counters = Counters()
        self.groups: list[Group] = []
        self.conditionals: list[Conditional] = []
        self.blocks: list[Block] = []
        self.text: list[str] = []
        self.quoted: list[str] = []
        self.passages: list[Passage] = []
        self.other_labels: dict[str, str] = {}
        self.warnings: list[str] = []
        # Why counters lost their values, and the warnings for the statements that so lost their numbers.
        self.doubts: dict[str, str] = {}
        self.unnumbered: list[tuple[Passage, str]] = []
        self.definers: list[Definer] = []
        self._definers_of: dict[tuple[str, bool], list[str]] = {}
        self.paths = {main.path}
        self.packages: set[str] = set()
        self.files_read = 0
        self.characters_read = 0
        self.document_class: str | None = None
        self.class_options: list[str] = []
        self.knows_class = True
        self.in_preamble = False
        self.in_main_matter = True
        self.appendices_so_far: int | None = 0
        self.is_finished = False
        self.next_is_global = False
        self._expanded_tokens = 0

    @property
    def is_certain(self) -> bool:
        """Whether TeX surely reads this place: both branches of an undecided conditional are read here."""
        return all(conditional.decided for conditional in self.conditionals)

    def warn(self, token: Token, message: str) -> None:
        self.warnings.append(f"{token.place}: {message}")

    def define(self, name: str, meaning: Meaning, *, is_global: bool = False) -> None:
        is_global, self.next_is_global = is_global or self.next_is_global, False
        # A package's version of \section or \label still does what LaTeX's does, by means not followed here.
        if self.source.is_package and name in self._standard_commands and name != r"\appendix":
            return
        old = self.meanings.get(name)
        if is_global:
            for group in self.groups:
                group.saved.pop(name, None)
        elif self.groups:
            self.groups[-1].saved.setdefault(name, old)
        if self.is_certain:
            self.perhaps_undefined.discard(name)
        elif old is None:
            self.perhaps_undefined.add(name)
        self.meanings[name] = meaning if old is None or self.is_certain else either(old, meaning)

    def is_standard(self, name: str) -> bool:
        return name in self._standard_commands

    def add_definer(self, definer: Definer) -> None:
        self.definers.append(definer)
        self._definers_of.clear()

    def record_definers(self, command: str) -> None:
        """Add the code that is not understood and may define a command that is being used."""
        if self.blocks and self.definers and not self.is_standard(command):
            key = command, command in self.meanings
            if key not in self._definers_of:
                found = (each for each in self.definers if each.may_define(command, has_meaning=key[1]))
                self._definers_of[key] = list(dict.fromkeys(each.digest for each in found))
            self.text += self._definers_of[key]

    def meaning(self, name: str) -> Meaning:
        return self.meanings.get(name) or Original(name)

    def set_counter(self, name: str, value: int | None) -> None:
        self.counters[name] = value if self.is_certain or self.counters[name] == value else None

    def step(self, name: str) -> None:
        self.counters.step(name, surely=self.is_certain)

    def expand(self, token: Token, macro: Macro) -> bool:
        """Replace a macro and its arguments by its body, unless it is opaque or is calling itself."""
        if macro.opaque or (token.text in token.within and not self._is_loop(macro)):
            return False
        takes_argument = macro.parameters and macro.parameters[0] is None
        if takes_argument and self.source.peek() in ("}", r"\begin", r"\end"):
            return False  # It is named, as in \robustify{\norm}, and not called.
        within = token.within | {token.text}

        def moved(tokens: Iterable[Token]) -> list[Token]:
            return [Token(part.text, token.source, token.position, within) for part in tokens]

        arguments = {}
        for index, rule in enumerate(macro.parameters, 1):
            if isinstance(rule, tuple):
                given = self.source.optional()
                arguments[f"#{index}"] = moved(rule) if given is None else given
            else:
                arguments[f"#{index}"] = self.source.until(rule, token) if rule else self.source.argument()
        body: list[Token] = []
        for part in moved(macro.body):
            if part.text in arguments:
                body += arguments[part.text]
            elif part.text.startswith("##"):
                body += part.here(part.text[part.text.count("#") // 2 :])
            else:
                body.append(part)
        self.spend(len(body) + 1, token)
        self.source.push(body)
        return True

    def _is_loop(self, macro: Macro) -> bool:
        """Whether a macro that calls itself walks along a list, as those that define whole alphabets do."""
        tests_for_end = bool(macro.parameters) and any(token.text == r"\ifx" for token in macro.body)
        return tests_for_end and self.is_certain

    def spend(self, tokens: int, at: Token) -> None:
        self._expanded_tokens += tokens
        if self._expanded_tokens > MAX_EXPANDED_TOKENS:
            raise at.error(f"macros expand to over {MAX_EXPANDED_TOKENS:,} tokens; is {at.text} endless?")

    def record(self, *texts: str) -> None:
        """Add to the fingerprints of the open passages."""
        if self.blocks:
            self.text += texts
            self.quoted += texts

    def record_unexpanded(self, texts: Sequence[str]) -> None:
        """Record tokens that are not expanded, with the definition of every macro that they lead to."""
        if self.blocks:
            self.quoted += texts
            for text in self.reached(texts):
                self.text.append(text)
                if text[0] == "\\":
                    self.record_definers(text)

    def reached(self, texts: Sequence[str]) -> list[str]:
        """The tokens, and after the first use of each macro its definition."""
        waiting, found = list(reversed(texts)), []
        seen: set[str] = set()
        while waiting:
            found.append(text := waiting.pop())
            if text in self.meanings and text not in seen:
                seen.add(text)
                match self.meanings[text]:
                    case Macro() as macro:
                        waiting += reversed(macro.signature())
                    case Original(name):
                        found.append(name)
                    case Switch(value):
                        found.append(str(value))
        return found

    def printed(self, tokens: Sequence[Token]) -> str | None:
        """The plain text that tokens print, such as a number or a file name, if it can be known."""
        waiting = [token.text for token in reversed(tokens)]
        text = ""
        for _ in range(_MAX_NAME_TOKENS):
            if not waiting:
                return " ".join(text.split())
            part = waiting.pop()
            macro = self.meanings.get(part)
            if isinstance(macro, Macro) and not macro.parameters and not macro.opaque:
                waiting += (token.text for token in reversed(macro.body))
            elif part[0] == "\\" and (style := part[1:].removeprefix("@")) in (*STYLES, "value", "the"):
                number = self.counters.formatted(
                    _pop_counter(waiting), style if style in STYLES else "arabic"
                )
                if number is None:
                    return None
                text += number
            elif part not in _FONTS:
                if part[0] == "\\":
                    return None
                text += part
        return None

    def name(self, tokens: Sequence[Token] | None = None) -> str:
        """A label or the name of an environment, counter or file; by default, the next argument."""
        tokens = self.source.argument() if tokens is None else tokens
        return self.printed(tokens) or self.printed(self.expanded(tokens)) or spelling(tokens)

    def expanded(self, tokens: Sequence[Token]) -> list[Token]:
        """With the macros that take arguments expanded too."""
        if not any(token.text in self.meanings for token in tokens):
            return list(tokens)
        outer = self.source
        done: list[Token] = []
        self.source = Source(outer.path, "", outer.folder)
        self.source.push(tokens)
        try:
            while len(done) < _MAX_NAME_TOKENS and (token := self.source.next()) is not None:
                macro = self.meanings.get(token.text)
                if not (isinstance(macro, Macro) and self.expand(token, macro)):
                    done.append(token)
        finally:
            self.source = outer
        return done

    def integer(self, tokens: Sequence[Token]) -> int | None:
        text = self.printed(tokens)
        return int(text) if text and re.fullmatch(r"[-+]?[0-9]{1,9}", text) else None

    def open_block(self, passage: Passage) -> Block:
        block = Block(passage, len(self.passages), len(self.text), len(self.groups), len(self.quoted))
        self.blocks.append(block)
        self.passages.append(passage)
        return block

    def close_block(self) -> None:
        block = self.blocks.pop()
        if block.row_is_numbered:
            self.step("equation")
        if block.passage.labels or block.passage.role == "statement":
            block.passage.fingerprint = fingerprint(self.text[block.start :])
            block.passage.tokens = tuple(self.quoted[block.quoted_from :])
        if block.passage.role == "statement":
            # A part of a statement rests on the hypotheses around it.
            for inner in self.passages[block.index :]:
                if inner.role == "item" and inner.labels:
                    inner.fingerprint = fingerprint([inner.fingerprint, block.passage.fingerprint])
        if not self.blocks:
            self.text.clear()
            self.quoted.clear()

    def close_group(self, *, keep_passages: bool = True) -> None:
        while self.blocks and self.blocks[-1].depth >= len(self.groups):
            if keep_passages:
                self.close_block()
            else:
                self.blocks.pop()
        group = self.groups.pop()
        if group.on_close:
            group.on_close()
        for name, meaning in group.saved.items():
            if meaning is None:
                self.meanings.pop(name, None)
            else:
                self.meanings[name] = meaning


Command = Callable[[State, Token], None]


def each(names: str, command: Command) -> dict[str, Command]:
    return dict.fromkeys(names.split(), command)


def _pop_counter(waiting: list[str]) -> str:
    """The counter named next, as `{name}` or `\\c@name`, in reversed tokens."""
    while waiting:
        if (name := waiting.pop().strip()) not in ("", "{"):
            return name.removeprefix(r"\c@")
    return ""
