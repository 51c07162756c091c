"""The names that constraints may use, and the lists that are made of them."""

from collections.abc import Sequence

from clp_cli.base.errors import ClpError
from clp_cli.inputs.domains import DEFAULT_DOMAIN
from clp_cli.inputs.statements.cursor import Cursor, suggestion
from clp_cli.inputs.statements.lexer import NAME, Token
from clp_cli.model import Operand, Origin, Variable
from clp_cli.solver.interface import Monitor

#: The most members of all lists together, since a few characters can stand for a million.
MAX_MEMBERS = 20_000_000


class Scope:
    def __init__(
        self,
        variables: Sequence[Variable],
        position: dict[str, int],
        twins: dict[str, int],
        declared: Sequence[int],
        monitor: Monitor,
    ) -> None:
        """`position` is by name in upper case, but for `twins`, which differ only in case."""
        self.variables = variables
        #: The variables that VARIABLE statements name.
        self.declared = declared
        self.monitor = monitor
        self.arrays: dict[str, list[int]] = {}
        self._position = position
        self._twins = twins
        self._members = 0
        self._noted: set[int] = set()

    def find(self, name: str) -> int | None:
        index = self._position.get(name.upper())
        return self._twins.get(name) if index is None else index

    def variable(self, cursor: Cursor) -> int:
        token = cursor.name("a variable")
        index = self.find(token.text)
        if index is None:
            raise self._undeclared(cursor, token)
        return index

    def _undeclared(self, cursor: Cursor, token: Token) -> ClpError:
        if token.key in self.arrays:
            return cursor.semantic_error(f"{token.text} is an array, not a variable", token)
        if name := self._odd_name_at(cursor.source.text, token):
            literal = name.replace("'", "''")
            return cursor.semantic_error(f"write the name {name} as '{literal}'n", token)
        hint = suggestion(token.text, (variable.name for variable in self.variables))
        hint = hint or "; name it in a VARIABLE statement"
        return cursor.semantic_error(f"the variable {token.text} is not declared{hint}", token)

    def _odd_name_at(self, text: str, token: Token) -> str | None:
        """The longest name, such as `unit cost`, of which the token is only the start."""
        names = (it.name for it in self.variables if len(it.name) > len(token.text))
        start = token.offset
        written = (it for it in names if text[start : start + len(it)].upper() == it.upper())
        return max(written, key=len, default=None)

    def variable_range(self, cursor: Cursor) -> list[int]:
        """The variables that a name, a numbered range or the name of an array stands for."""
        found = []
        for token in cursor.name_range():
            key = token.text.upper()
            if (index := self.find(token.text)) is not None:
                found.append(index)
            elif key in self.arrays:
                found += self.arrays[key]
            else:
                raise self._undeclared(cursor, token)
        return found

    def variable_list(self, cursor: Cursor, *, may_be_empty: bool = False) -> list[int]:
        opening = cursor.expect("(")
        found: list[int] = []
        for token in cursor.members():
            if token.kind != NAME:
                raise cursor.unexpected("a variable or ')'")
            found += self.variable_range(cursor)
            cursor.limit_length(len(found), token)
        if not found and not may_be_empty:
            raise cursor.syntax_error("this list is empty", opening)
        self.count(cursor, len(found), opening)
        return found

    def operand_list(self, cursor: Cursor, *, variables: bool = True) -> list[Operand]:
        """Integers, `a TO b BY step` and, if allowed, variables, in parentheses."""
        opening = cursor.expect("(")
        found: list[Operand] = []
        for token in cursor.members():
            if variables and token.kind == NAME:
                found += map(Operand, self.variable_range(cursor))
            else:
                for count, value in enumerate(_integer_range(cursor), 1):
                    found.append(Operand(None, value))
                    if count % 4096 == 0:
                        cursor.poll()
            cursor.limit_length(len(found), token)
        if not found:
            raise cursor.syntax_error("this list is empty", opening)
        self.count(cursor, len(found), opening)
        return found

    def integer_list(self, cursor: Cursor) -> list[int]:
        return [operand.offset for operand in self.operand_list(cursor, variables=False)]

    def count(self, cursor: Cursor, members: int, token: Token) -> None:
        """Counts a list towards `MAX_MEMBERS`."""
        cursor.poll()
        self._members += members
        if self._members > MAX_MEMBERS:
            message = f"all lists together may have at most {MAX_MEMBERS:,} members"
            raise cursor.semantic_error(message, token)

    def note_negative(self, index: int, origin: Origin) -> None:
        """A constraint mentions a negative value for a variable that may not be able to take it."""
        variable = self.variables[index]
        if variable.lower_origin == DEFAULT_DOMAIN and index not in self._noted:
            self._noted.add(index)
            self.monitor.note(
                f"{origin}: {variable.name} cannot take a negative value, because the default "
                f"domain starts at 0. Give it a domain if it should."
            )


def _integer_range(cursor: Cursor) -> range:
    token = cursor.token
    first = cursor.integer()
    if not cursor.accept("TO"):
        return range(first, first + 1)
    last = cursor.integer()
    step = cursor.integer() if cursor.accept("BY") else 1 if first <= last else -1
    if step == 0 or (last - first) * step < 0:
        raise cursor.semantic_error(f"steps of {step} never lead from {first} to {last}", token)
    cursor.limit_length((last - first) // step + 1, token)
    return range(first, last + (1 if step > 0 else -1), step)
