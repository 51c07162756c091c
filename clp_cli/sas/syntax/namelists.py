"""Variable lists: `a b`, `x1-x9`, `first--last`, `x:`, `_NUMERIC_`."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from clp_cli.base.spelling import did_you_mean
from clp_cli.sas.builtins.settings import SETTINGS
from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.data.datasets import DataSet, Ordering, Variable
from clp_cli.sas.limits import MAX_VARIABLES
from clp_cli.sas.syntax.tokens import END, NAME, Cursor, Token

_NUMBERED = re.compile(r"(.*?)([0-9]{1,18})")
_WHOLE_KINDS = {
    "_ALL_": (False, True),
    "_NUMERIC_": (False,),
    "_CHARACTER_": (True,),
    "_CHAR_": (True,),
}


class Item(NamedTuple):
    """One member of a list."""

    token: Token
    #: The names, if they can be told without looking at the variables.
    spelled: Sequence[str] = ()
    #: The name after `--`.
    last: str = ""
    is_prefix: bool = False

    def names(self, variables: Sequence[Variable]) -> Sequence[str]:
        key = self.token.key
        if self.spelled:
            return self.spelled
        if self.is_prefix:
            return [it.name for it in variables if it.name.upper().startswith(key)]
        if not self.last:
            return [it.name for it in variables if it.is_text in _WHOLE_KINDS[key]]
        keys = [it.name.upper() for it in variables]
        if key not in keys or self.last not in keys[keys.index(key) :]:
            raise Fault(f"There is no run of variables from {key} to {self.last}.")
        return [it.name for it in variables[keys.index(key) : keys.index(self.last) + 1]]


def read_item(cursor: Cursor, *, prefixes: bool = True) -> Item:
    first = cursor.name("a variable's name")
    if prefixes and cursor.accept(":"):
        return Item(first, is_prefix=True)
    if cursor.accept("--"):
        return Item(first, last=cursor.name("a variable's name").key)
    if cursor.at("-") and cursor.peek().kind == NAME:
        cursor.advance()
        return Item(first, numbered_range(cursor, first, cursor.name("a variable's name")))
    return Item(first, () if first.key in _WHOLE_KINDS else (first.text,))


def read_items(cursor: Cursor) -> list[Item]:
    """Reads on to whatever is no name, or is the name of an option or a format."""
    items = []
    while cursor.token.kind == NAME and cursor.peek().key != "=" and not cursor.at_format():
        items.append(read_item(cursor))
        cursor.accept(",")
    return items


def needed_items(cursor: Cursor) -> list[Item]:
    if not (items := read_items(cursor)):
        raise cursor.expected("a variable's name")
    return items


class Numbered(NamedTuple):
    """A range of names such as `x01-x20`."""

    stem: str
    numbers: range
    width: int

    def names(self) -> Iterator[str]:
        return (f"{self.stem}{number:0{self.width}}" for number in self.numbers)


def numbered(cursor: Cursor, first: Token, last: Token) -> Numbered:
    low, high = _NUMBERED.fullmatch(first.text), _NUMBERED.fullmatch(last.text)
    if not low or not high or low[1].upper() != high[1].upper():
        raise cursor.error("The ends of a range must differ only in their closing digits.", first)
    start, stop = int(low[2]), int(high[2])
    step = 1 if start <= stop else -1
    return Numbered(low[1], range(start, stop + step, step), min(len(low[2]), len(high[2])))


def numbered_range(cursor: Cursor, first: Token, last: Token) -> list[str]:
    found = numbered(cursor, first, last)
    if found.numbers[MAX_VARIABLES:]:
        raise cursor.error(f"This range is past the limit of {MAX_VARIABLES:,} names.", first)
    return list(found.names())


def valid_name(text: str) -> str:
    """A variable's name made from a heading or a value: `Unit cost` becomes `Unit_cost`."""
    return text if SETTINGS.get().names == "ANY" else re.sub(r"^(?=\d)|\W", "_", text)


def no_such_variable(name: str, data: DataSet) -> str:
    hint = did_you_mean(name, (variable.name for variable in data.variables))
    return f"{data.name} has no variable {name}.{hint}"


def named_positions(names: Sequence[str], data: DataSet, known: dict[str, int]) -> list[int]:
    """`known` are the data set's `positions`."""
    for name in names:
        if name.upper() not in known:
            raise Fault(no_such_variable(name, data))
    return [known[name.upper()] for name in names]


def positions_of(cursor: Cursor, items: Sequence[Item], data: DataSet) -> list[int]:
    known, positions = data.positions(), []
    for item in items:
        with cursor.blaming(item.token):
            positions += named_positions(item.names(data.variables), data, known)
    return positions


def read_ordering(cursor: Cursor, variables: Sequence[Variable]) -> Ordering:
    """The body of a BY statement, and its semicolon."""
    names: list[str] = []
    descending: list[bool] = []
    in_order = True
    for token in cursor.until(";"):
        if cursor.accept("NOTSORTED"):
            in_order = False
            continue
        down = bool(cursor.accept("DESCENDING"))
        with cursor.blaming(token):
            found = read_item(cursor).names(variables)
        names += found
        descending += [down] * len(found)
    if not names:
        raise cursor.error("The BY statement before this names no variable.")
    return Ordering(names, descending, in_order)


def read_renamings(cursor: Cursor) -> list[tuple[Token, str, str]]:
    """`old=new ...`, where both sides may be numbered ranges."""
    pairs = []
    while cursor.token.kind == NAME:
        old = read_item(cursor)
        cursor.expect("=")
        new = read_item(cursor)
        if not old.spelled or len(old.spelled) != len(new.spelled):
            raise cursor.error("RENAME needs as many new names as old ones.", old.token)
        pairs += [(old.token, *pair) for pair in zip(old.spelled, new.spelled, strict=True)]
    return pairs


def read_labels(cursor: Cursor) -> list[tuple[str, str]]:
    """The body of a LABEL statement, and its semicolon. A label may lack its quotes."""
    labels = []
    for _ in cursor.until(";"):
        name = cursor.name("a variable's name").text
        cursor.expect("=")
        words = []
        while not cursor.at(";") and cursor.token.kind != END and cursor.peek().key != "=":
            words.append(cursor.advance().text)
        labels.append((name, " ".join(words).strip()))
    return labels
