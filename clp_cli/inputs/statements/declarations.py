"""The VARIABLE statement."""

from collections.abc import Sequence
from typing import NamedTuple

from clp_cli.base.errors import StatementError
from clp_cli.base.limits import MAX_COLUMNS
from clp_cli.base.numerals import NO_BOUND, Infinite
from clp_cli.inputs.domains import Declaration
from clp_cli.inputs.statements.cursor import Cursor
from clp_cli.inputs.statements.keywords import KEYWORDS
from clp_cli.inputs.statements.lexer import Token
from clp_cli.model import Number, Origin
from clp_cli.solver.interface import Monitor

_CLOSING = {"[": "]", "{": "}"}
_NAMES_PER_POLL = 4096
#: Keywords whose statements can pass for lists of names.
_OBJECTIVES = ("MAXIMIZE", "MAXIMISE", "MINIMIZE", "MINIMISE")
_TAKING_LISTS = ("ALLDIFF", "ALLDIFFERENT", "FOREACH")


def bound(cursor: Cursor) -> Number | None:
    """A number, an `Infinite`, or None for a missing value."""
    if cursor.accept("."):
        return None
    sign = cursor.sign()
    if cursor.accept("INF") or cursor.accept("INFINITY"):
        return Infinite.with_sign(sign)
    return sign * cursor.number("a number or '.'")


def interval(cursor: Cursor) -> tuple[Number | None, Number | None]:
    """`[lower, upper]`, or `[value]` for both."""
    if cursor.token.key not in ("[", "{"):
        raise cursor.unexpected("a domain such as [0, 9]")
    closing = _CLOSING[cursor.advance().key]
    first = cursor.token
    lower = upper = bound(cursor)
    if cursor.accept(","):
        upper = bound(cursor)
    elif lower is not None and not -NO_BOUND < lower < NO_BOUND:
        raise cursor.semantic_error("a single value must be smaller in size than 1e20", first)
    if not cursor.accept(closing):
        raise cursor.unexpected(f"',' or '{closing}'" if lower is upper else f"'{closing}'")
    return lower, upper


class _Domain(NamedTuple):
    keys: list[str]
    lower: Number | None
    upper: Number | None
    origin: Origin


class Declared:
    """Everything that the VARIABLE statements say."""

    def __init__(self, monitor: Monitor) -> None:
        #: Each name in upper case, and its first spelling.
        self.names: dict[str, str] = {}
        self._monitor = monitor
        self._domains: list[_Domain] = []
        self._latest: dict[str, _Domain] = {}

    def read(self, cursor: Cursor) -> None:
        # Any word can name a variable, so after a lost semicolon the next statement is read as
        # more names. `var x alldiff (a b);` would even be well formed.
        suspect: Token | None = None
        previous = ""
        try:
            for first in cursor.groups():
                has_domain = self._read_group(cursor)
                if not has_domain and (
                    previous in _OBJECTIVES or (previous in _TAKING_LISTS and first.key == "(")
                ):
                    raise cursor.unexpected("a domain")
                previous = "" if has_domain else first.key
                if previous in KEYWORDS:
                    suspect = first
        except StatementError:
            if suspect is None:
                raise
            message = f"is a semicolon missing before {suspect.text}? If not, it names a variable"
            raise cursor.syntax_error(f"{message}: put it in parentheses", suspect) from None

    def _read_group(self, cursor: Cursor) -> bool:
        """Reads names and their domain, and says whether there was one."""
        first = cursor.token
        keys = self._declare(cursor, cursor.names(), first)
        if not cursor.accept("="):
            return False
        self._restrict(cursor, _Domain(keys, *interval(cursor), cursor.origin(first)))
        return True

    def _declare(self, cursor: Cursor, names: list[Token], first: Token) -> list[str]:
        keys = []
        for count, name in enumerate(names, 1):
            keys.append(name.text.upper())
            self.names.setdefault(keys[-1], name.text)
            if count % _NAMES_PER_POLL == 0:
                cursor.poll()
        if len(self.names) > MAX_COLUMNS:
            message = f"statements may declare at most {MAX_COLUMNS:,} variables"
            raise cursor.semantic_error(message, first)
        return keys

    def _restrict(self, cursor: Cursor, domain: _Domain) -> None:
        """Every domain holds. Only a later, wider one could have been meant otherwise."""
        for key in filter(self._latest.__contains__, domain.keys):
            earlier = self._latest[key]
            if _below(domain.lower, earlier.lower) or _below(earlier.upper, domain.upper):
                self._monitor.warning(
                    f"{domain.origin}: {self.names[key]} already has a domain "
                    f"({earlier.origin}), and this one reaches outside it. Both apply."
                )
                break
        cursor.poll()
        self._latest.update(dict.fromkeys(domain.keys, domain))
        self._domains.append(domain)

    def declarations(self, position: dict[str, int]) -> list[Declaration]:
        found = []
        for keys, lower, upper, origin in self._domains:
            variables: Sequence[int] = [position[key] for key in keys]
            for kind, value in (("LOWERBD", lower), ("UPPERBD", upper)):
                values = [] if value is None else [value] * len(keys)
                found.append(Declaration(kind, variables, values, origin))
        return found


def _below(left: Number | None, right: Number | None) -> bool:
    return left is not None and right is not None and left < right
