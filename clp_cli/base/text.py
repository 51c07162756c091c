"""Small helpers for putting users' text, and counts, into messages."""

from collections.abc import Sequence


def printable(text: str) -> str:
    """Spells out control characters, so that text cannot start a line or steer a terminal."""
    if text.isprintable():
        return text
    return "".join(
        letter if letter.isprintable() else letter.encode("unicode_escape").decode()
        for letter in text
    )


def quoted(text: str, longest: int = 40) -> str:
    return f"'{printable(text if len(text) <= longest else text[:longest] + '...')}'"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], most: int = 8) -> str:
    shown = ", ".join(map(printable, items[:most]))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"
