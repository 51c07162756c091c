"""PROC FORMAT's VALUE statement, which names numbers and codes."""

import math
from itertools import pairwise
from typing import Any, NamedTuple

from clp_cli.base.errors import StatementError
from clp_cli.sas.builtins.formats import Labels
from clp_cli.sas.builtins.values import Value, sort_key
from clp_cli.sas.selection import read_name
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.tokens import END, NAME, NUMBER, STRING, Cursor

_LOWEST = math.nextafter(-math.inf, 0)
_LAST_TEXT = "\U0010ffff"


class _Range(NamedTuple):
    low: Any
    high: Any
    without_low: bool
    without_high: bool
    label: str

    def holds(self, key: Any) -> bool:
        at_open_end = (self.without_low and key == self.low) or (
            self.without_high and key == self.high
        )
        return self.low <= key <= self.high and not at_open_end


def run_format(cursor: Cursor, session: Session) -> None:
    """A format that is beyond this is no error until it is used: most are for graphs."""
    for token in cursor.until(";"):
        if cursor.advance().key in ("CNTLIN", "CNTLOUT"):
            place = cursor.place(token)
            session.warn_once(f"{place}: {token.key}= is not supported, and is skipped.")
            fate = f"PROC FORMAT ({place}), which skipped {token.key}="
            if token.key == "CNTLIN":
                # Its data set may define any of them anew.
                session.formats.update(dict.fromkeys(session.formats, fate))
            else:
                cursor.expect("=")
                session.libraries.mark_unmade(read_name(cursor), fate)
    while cursor.token.kind != END:
        keyword = cursor.advance()
        if keyword.key not in ("VALUE", "PICTURE", "INVALUE"):
            cursor.skip_statement()
            continue
        name = cursor.accept("$") + cursor.name("the format's name").key
        start = cursor.token.start
        try:
            if keyword.key != "VALUE":
                raise cursor.error(f"{keyword.key} is not supported.", keyword)
            session.formats[name] = _read_value(cursor, name.startswith("$"))
        except StatementError:
            place = cursor.place(keyword)
            session.warn_once(
                f"{place}: This form of {keyword.key} is not supported, and is skipped."
            )
            if keyword.key != "INVALUE":
                session.formats[name] = f"PROC FORMAT ({place}), which skipped it"
            cursor.seek(start)
            cursor.skip_statement()


def _read_value(cursor: Cursor, for_text: bool) -> Labels:
    ranges: list[_Range] = []
    others: list[str] = []
    for _ in cursor.until(";"):
        spans: list[tuple[float | str, float | str, bool, bool]] = []
        has_other = False
        while not (spans or has_other) or cursor.accept(","):
            if cursor.accept("OTHER"):
                has_other = True
                continue
            low = high = _bound(cursor, for_text)
            without_low, without_high = bool(cursor.accept("<")), False
            if cursor.accept("-"):
                without_high, high = bool(cursor.accept("<")), _bound(cursor, for_text)
            spans.append((low, high, without_low, without_high))
        cursor.expect("=")
        label = _text(cursor)
        ranges += [_Range(*span, label) for span in spans]
        if has_other:
            others.append(label)

    # A value that ends one range and starts another belongs to the lower.
    ranges.sort(key=lambda it: (it.low, it.high))
    for lower, upper in pairwise(ranges):
        if upper.low < lower.high:
            raise cursor.error("Two ranges overlap.")

    def label_of(value: Value) -> str | None:
        labels = (it.label for it in ranges if it.holds(sort_key(value)))
        return next(labels, others[0] if others else None)

    return Labels(max(map(len, [" ", *others, *(it.label for it in ranges)])), label_of)


def _bound(cursor: Cursor, for_text: bool) -> float | str:
    if word := cursor.accept("LOW", "HIGH"):
        ends = ("", _LAST_TEXT) if for_text else (_LOWEST, math.inf)
        return ends[word == "HIGH"]
    if for_text:
        return _text(cursor).rstrip(" ")
    return sort_key(None) if cursor.accept(".") else cursor.signed_number()


def _text(cursor: Cursor) -> str:
    """A single word or number may lack its quotes."""
    if cursor.token.kind not in (STRING, NAME, NUMBER):
        raise cursor.expected("text in quotes")
    return cursor.advance().text
