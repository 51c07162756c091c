"""Tells a slip of the pen from another word, so that a hint never proposes another meaning."""

import re
from collections.abc import Iterable
from heapq import nlargest
from operator import eq
from unicodedata import normalize

#: In a shorter word, another letter makes another word: LE and GE, SLE and SGE, _LHS_ and _RHS_.
_SHORTEST_MISTYPED = 4
#: A word this long may have lost or gained two letters.
_LONG = 7
#: A close comparison takes tens of microseconds, so only so many of the likeliest names get one.
_MOST_COMPARED = 2000


def _plain(word: str) -> str:
    return re.sub(r"[\s_-]", "", normalize("NFKC", word[:300]).casefold())


def is_slip(written: str, meant: str) -> bool:
    """Letter case and width, blanks, hyphens and underscores do not count. Digits do."""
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


def corrections(word: str, known: Iterable[str]) -> list[str]:
    """The known words of which this is a slip, or else the start. More than two tell nothing."""
    spellings, wanted = {it.casefold(): it for it in known}, word.casefold()

    def likeness(other: str) -> int:
        return sum(map(eq, wanted, other)) + sum(map(eq, wanted[::-1], other[::-1]))

    # A doubled letter is a slip even in the shortest word.
    undoubled = re.sub(r"([a-z])\1", r"\1", wanted, count=1)
    likeliest = nlargest(_MOST_COMPARED, spellings, key=likeness)
    matches = [it for it in likeliest if is_slip(word, it) or it == undoubled]
    if not matches and len(word) > 2 and word.lstrip("-").isalpha():
        matches = [it for it in likeliest if it.startswith(wanted)]
    return sorted(spellings[it] for it in matches) if len(matches) <= 2 else []


def corrected(word: str, known: Iterable[str]) -> str | None:
    return " or ".join(corrections(word, known)) or None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to add to a message, after a blank, or else nothing."""
    return f" Did you mean {meant}?" if (meant := corrected(word, known)) else ""


def corrected_keyword(word: str, known: Iterable[str]) -> str | None:
    """For SAS's own words, many of which we lack. Only a slip inside the word counts.

    Its related words differ at an end, as COSH does from COS, and KSCAN from SCAN.
    """
    word = word.upper()

    def has_same_ends(other: str) -> bool:
        return (word[:1], word[-1:]) == (other[:1], other[-1:]) or sorted(word) == sorted(other)

    return corrected(
        word, (it for it in known if abs(len(it) - len(word)) < 2 and has_same_ends(it.upper()))
    )


def are_twins(one: str, other: str) -> bool:
    """Whether two names in use seem to be one. Those like lineA and lineB are meant to differ."""
    short, long = sorted((_plain(one), _plain(other)), key=len)
    return is_slip(short, long) and (len(short) < len(long) or sorted(short) == sorted(long))
