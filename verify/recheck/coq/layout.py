"""Breaking a long Coq term into lines."""

from collections.abc import Sequence

_WIDTH = 110
# Where a line may best break, by the word that would start the next one, and then by the word before it.
_BEFORE = {"->": 0, "/\\": 0, "\\/": 0, "<=": 1, "<": 1, "=": 1, "<>": 1, "+": 2, "-": 2, "*": 3, "/": 3}
_AFTER = {":": 3, "=>": 3}
_ELSEWHERE = 5


def wrapped(text: Sequence[str], indent: int) -> str:
    """Each line ends outside as many parentheses as it can, before the weakest operator.

    The items of a list stay whole.
    """
    words = text.split(" ") if isinstance(text, str) else text
    lines: list[str] = []
    start = depth = 0
    while start < len(words):
        margin = indent + min(2 * depth + 2, _WIDTH // 3) if lines else indent
        breaks: list[tuple[float, int, int]] = []
        length, inner = margin - 1, depth
        for end in range(start + 1, len(words) + 1):
            word = words[end - 1]
            length += len(word) + 1
            if length > _WIDTH and breaks:
                break
            inner += word.count("(") - word.count(")")
            if end == len(words):
                breaks = [(0.0, end, inner)]
            else:
                cost = _BEFORE.get(words[end], _AFTER.get(word, _ELSEWHERE))
                breaks.append((4 * inner + cost - 5 * length / _WIDTH, end, inner))
        _, end, depth = min(breaks)
        lines.append(" " * margin + " ".join(words[start:end]))
        start = end
    return "\n".join(lines)
