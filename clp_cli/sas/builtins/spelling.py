"""Guesses at what an unknown word was meant to be. A guess never has another meaning."""

import re
from collections.abc import Iterable

from clp_cli.base.text import nearest


def intended_word(word: str, known: Iterable[str]) -> str | None:
    """Of SAS's own words, many of which we lack. So only a slip inside the word counts.

    Its related words differ at an end, as COSH does from COS, and KSCAN from SCAN.
    """
    from difflib import SequenceMatcher

    word = word.upper()

    def is_slip(right: str) -> bool:
        same_ends = (word[:1], word[-1:]) == (right[:1], right[-1:])
        if abs(len(word) - len(right)) > 1 or not (same_ends or sorted(word) == sorted(right)):
            return False
        blocks = SequenceMatcher(None, word, right).get_matching_blocks()
        return sum(block.size for block in blocks) >= max(len(word), len(right)) - 1

    return nearest(word, [it for it in known if is_slip(it.upper())])


def intended_name(name: str, known: Iterable[str]) -> str | None:
    """Of the program's own names. One with another number in it names another thing."""
    numbers = re.findall(r"\d+", name)
    return nearest(name, [it for it in known if not numbers or re.findall(r"\d+", it) == numbers])
