"""How a workbook spells what XML cannot hold, and how it names a column."""

import re

_ESCAPE = r"_x([0-9A-Fa-f]{4})_"


def unescaped(text: str) -> str:
    """`_x000D_` is a carriage return. A character past U+FFFF comes as two escapes."""
    if "_x" not in text:
        return text
    units = re.sub(_ESCAPE, lambda found: chr(int(found[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def escaped(text: str) -> str:
    """Keeps printable text that only looks like an escape from being read as one."""
    return re.sub(f"(?={_ESCAPE})_", "_x005F_", text) if "_x" in text else text


def column_letters(position: int) -> str:
    before, last = divmod(position, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def column_position(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 5):
        raise ValueError(f"{letters[:20]!r} names no column")
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
