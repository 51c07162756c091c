"""Macro quoting. As in SAS, a masked character is swapped for a stand-in that means nothing."""

import re

_STAND_INS = 0xE000  # Unicode's private use area
_SPECIAL = " ;,'\"()+-*/<>=^~¬|#"
_MASK = {ord(letter): _STAND_INS + ord(letter) for letter in _SPECIAL}
_MASK_ALL = _MASK | {ord(letter): _STAND_INS + ord(letter) for letter in "&%"}
_UNMASK = {_STAND_INS + code: code for code in range(256)}
_MNEMONIC = re.compile(r"\b(?:and|or|not|eq|ne|le|lt|ge|gt|in)\b", re.I | re.A)
_ARGUMENT_MARK = re.compile(r"""'[^']*'|"[^"]*"|[(),]""")


def mask(text: str, *, triggers: bool = False) -> str:
    """Hides operators and punctuation, and with `triggers` also `&` and `%`."""
    text = _MNEMONIC.sub(lambda word: chr(_STAND_INS + ord(word[0][0])) + word[0][1:], text)
    return text.translate(_MASK_ALL if triggers else _MASK)


def unmask(text: str) -> str:
    return text if text.isascii() else text.translate(_UNMASK)


def split_arguments(text: str) -> list[str]:
    """Cuts at each comma that is outside quotes and parentheses, and trims the parts."""
    arguments, start, depth = [], 0, 0
    for mark in _ARGUMENT_MARK.finditer(text):
        if mark[0] == "," and depth == 0:
            arguments.append(text[start : mark.start()].strip())
            start = mark.end()
        else:
            depth += (mark[0] == "(") - (mark[0] == ")")
    return [*arguments, text[start:].strip()]
