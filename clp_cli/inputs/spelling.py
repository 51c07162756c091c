"""Tells a slip of the pen from another word, so that a hint keeps the user's meaning."""

import re
from collections.abc import Iterable
from unicodedata import normalize

#: In a shorter word, another letter makes another word: LE and GE, SLE and SGE, _LHS_ and _RHS_.
_SHORTEST_MISTYPED = 4
#: A word this long may have lost or gained two letters.
_LONG = 7


def _plain(word: str) -> str:
    return re.sub(r"[\s_]", "", normalize("NFKC", word[:300]).casefold())


def is_slip(written: str, meant: str) -> bool:
    """Letter case and width, blanks and underscores do not count. Digits do."""
    short, long = sorted((_plain(written), _plain(meant)), key=len)
    if short == long:
        return True
    if len(long) - len(short) > 2 or re.findall(r"\d+", short) != re.findall(r"\d+", long):
        return False
    if len(short) < len(long):
        letters, least = iter(long), 3 if len(short) + 1 == len(long) else _LONG
        return len(short) >= least and all(it in letters for it in short)
    first, *rest = (at for at in range(len(short)) if short[at] != long[at])
    if not rest:
        return len(short) >= _SHORTEST_MISTYPED
    return rest == [first + 1] and short[first : first + 2] == long[first : first + 2][::-1]


def corrected(word: str, known: Iterable[str]) -> str | None:
    """The known word of which this is a slip, or else the start. Of two, it names both."""
    spellings = {it.casefold(): it for it in known}
    matches = [it for it in spellings.values() if is_slip(word, it)]
    if not matches and len(word) > 2 and word.isalpha():
        matches = [it for folded, it in spellings.items() if folded.startswith(word.casefold())]
    return " or ".join(sorted(matches)) if 0 < len(matches) <= 2 else None


def are_twins(one: str, other: str) -> bool:
    """Whether two names in use seem to be one. Those like lineA and lineB are meant to differ."""
    short, long = sorted((_plain(one), _plain(other)), key=len)
    return is_slip(short, long) and (len(short) < len(long) or sorted(short) == sorted(long))
