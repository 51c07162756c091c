"""The phrases of an LP file: headings, labels, sums, relations and numbers."""

import re
from collections.abc import Callable
from functools import cache

from clp_cli.base.errors import DataError
from clp_cli.base.numerals import Infinite, Number
from clp_cli.base.text import quoted
from clp_cli.inputs.model_files.lp_headings import LINE_END, Heading, Headings
from clp_cli.inputs.model_files.numerals import COMMA_IN_NUMBER, Numerals
from clp_cli.model import Relation

#: An index in brackets, as Gurobi writes one, may hold what a name otherwise cannot.
_NAME = r"[^\s0-9.+\-<>=:*^\[\]/;](?:[^\s+\-<>=:*^\[]++|\[[^\s\[\]<>=]*+\]|\[)*"
_NUMERAL = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
_TERM = re.compile(rf"\s*+([-+][-+\s]*+)?({_NUMERAL})?\s*+({_NAME})?")
_NUMBER = re.compile(rf"\s*+([-+]?)\s*+({_NUMERAL}|(?i:inf(?:inity)?)(?![^\s<>=]))")
_LABEL = re.compile(r"\s*+([^\s:<>=]++)[ \t]*+:")
_RELATION = re.compile(r"\s*+(<=|=<|>=|=>|==|[<>=])")
_WORD = re.compile(rf"\s*+({_NAME})")
_BLANKS = re.compile(r"\s*+")
_WITH_COMMAS = re.compile(r"[0-9.]++(?:,[0-9][0-9.]*+)++")
_TERMS_PER_POLL = 2048


class LpScanner:
    """Each method reads its phrase if that comes next, and otherwise reads nothing."""

    def __init__(
        self, name: str, text: str, poll: Callable[[], None], *, is_generated: bool
    ) -> None:
        self.numerals = Numerals()
        #: The variables, in the order of their first use.
        self.columns: dict[str, int] = {}
        #: Those that the reader has found a bound for.
        self.bounded: set[str] = set()
        self.has_strict_relation = False
        self.at = 0
        self._name = name
        self._text = re.sub(r"\\[^\n]*", "", text)
        self.headings = Headings(self._text, self.columns, self.bounded, is_generated=is_generated)
        self._poll = poll
        self._coefficient = cache(self.numerals.coefficient)
        self._limit = cache(self.numerals.limit)
        self._counted, self._line = 0, 1

    def _ahead(self) -> int:
        blanks = _BLANKS.match(self._text, self.at)
        return blanks.end() if blanks else self.at

    def _read(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self._text, self.at):
            self.at = found.end()
        return found

    def place(self) -> str:
        """Of what comes next."""
        ahead = self._ahead()
        if ahead < self._counted:
            self._counted, self._line = 0, 1
        self._line += self._text.count("\n", self._counted, ahead)
        self._counted = ahead
        return f"{self._name}, line {self._line}"

    def error(self, message: str) -> DataError:
        if self.is_finished():
            return DataError(f"{self._name} ends without End, so it seems to be cut short.")
        return DataError(f"{self.place()}: {message}.")

    def unexpected(self, wanted: str) -> DataError:
        ahead = self._ahead()
        rest = self._text[ahead : ahead + 60].partition("\n")[0].rstrip()
        for marks, what in ((("[", "^", "]"), "quadratic terms"), (("->", "<->"), "indicators")):
            if rest.lstrip("+ ").startswith(marks) or rest.lstrip("- ").startswith("["):
                return self.error(f"clp does not solve {what}. Restate them as linear rows")
        return self.error(f"expected {wanted}, found {quoted(rest)}")

    def is_finished(self) -> bool:
        return self._ahead() == len(self._text)

    def at_line_end(self) -> bool:
        return LINE_END.match(self._text, self.at) is not None

    def at_label(self) -> bool:
        return _LABEL.match(self._text, self.at) is not None

    def at_heading(self) -> bool:
        self._poll()
        return self.headings.at(self.at) is not None

    def heading(self) -> Heading | None:
        is_objective = self.headings.section in ("max", "min")
        found = (self.headings.after_objective if is_objective else self.headings.at)(self.at)
        if found:
            self.headings.enter(found)
            self.at = found.end
        return found

    def label(self) -> str:
        found = self._read(_LABEL)
        return found[1] if found else ""

    def word(self) -> str | None:
        found = self._read(_WORD)
        return found[1] if found else None

    def variable(self) -> str:
        if (name := self.word()) is None:
            raise self.unexpected("a variable")
        if name not in self.columns:
            parts = [part for part in name.split(",") if part]
            if "," in name and all(part in self.columns for part in parts):
                self.at -= len(name)
                raise self.error(f"{quoted(name)} has a comma. Put only blanks between variables")
            self.columns[name] = len(self.columns)
        return name

    def relation(self) -> Relation | None:
        """The format has no strict comparisons: `<` means `<=`."""
        if not (found := self._read(_RELATION)):
            return None
        self.has_strict_relation |= found[1] in ("<", ">")
        return "<=" if "<" in found[1] else ">=" if ">" in found[1] else "="

    def limit(self) -> Number | None:
        if not (found := _NUMBER.match(self._text, self.at)):
            return None
        self._refuse_comma(*found.span(2))
        try:
            value = self._limit(found[1] + found[2])
        except ValueError as error:
            raise self.error(str(error)) from None
        self.at = found.end()
        return value

    def sum(self) -> tuple[dict[int, Number], Number]:
        """The coefficient of each variable, and the constant. There may be no term at all."""
        text, columns, match = self._text, self.columns, _TERM.match
        terms: dict[int, Number] = {}
        constant: Number = 0
        count, in_objective = 0, self.headings.section in ("max", "min")
        while found := match(text, self.at):
            signs, numeral, name = found.groups()
            if not (signs or (count == 0 and (numeral or name))):
                break
            count += 1
            if count % _TERMS_PER_POLL == 0:
                self._poll()
            if not (numeral or name):
                raise self.unexpected("a number or a variable after the sign")
            if numeral and name and name[0] == ",":
                self._refuse_comma(*found.span(2))
            sign = "-" if signs and signs.count("-") % 2 else ""
            try:
                value = self._coefficient(sign + (numeral or "1"))
            except ValueError as error:
                raise self.error(str(error)) from None
            if numeral and (not name or (in_objective and self._ends_objective(found.end(2)))):
                self.at = found.end(2)
                constant += value
                continue
            self.at = found.end()
            column = columns.setdefault(name, len(columns))
            terms[column] = terms[column] + value if column in terms else value
        return terms, constant

    def _ends_objective(self, at: int) -> bool:
        """Whether a heading starts a later line, so that the number before it is a constant."""
        return bool(LINE_END.match(self._text, at) and self.headings.at(at))

    def _refuse_comma(self, start: int, end: int) -> None:
        """A name may start with a comma, so `3,5 x` would be 3 times `,5`, and then a stray `x`."""
        if self._text.startswith(",", end):
            self.at = start
            if number := _WITH_COMMAS.match(self._text, start):
                raise self.error(f"{quoted(number[0])} {COMMA_IN_NUMBER}")
            raise self.error(f"a comma follows {self._text[start:end]}. Start a new line instead")


def shifted(side: Number, constant: Number) -> Number:
    """A side, once the sum's constant has been moved over to it."""
    return side if type(side) is Infinite else side - constant
