"""Tells the headings of an LP file from variables of the same names.

The format reserves these words, but people and most writers use them as names all the same. The
grammar settles most cases. Only in a list of variables does the layout have to.
"""

import re
from collections.abc import Container
from typing import NamedTuple

_KINDS = {
    "max": r"max(?:imi[sz]e|imum)?",
    "min": r"min(?:imi[sz]e|imum)?",
    "rows": r"subject\s+to|such\s+that|s\.t\.|st\.?",
    "lazy": r"lazy\s+constraints",
    "unsupported": (
        r"general[ \t]+constraints?|gencons|user\s+cuts|pwl(?:obj)?|scenario|cones|multi-objectives"
    ),
    "bounds": r"bounds?",
    "general": r"gen(?:erals?)?|int(?:egers?)?",
    "binary": r"bin(?:ary|aries)?",
    "semi": r"semi(?:s|-continuous|-integers?)?",
    "sos": r"sos[12]?",
    "end": r"end",
}
LISTS = ("general", "binary", "semi")
_HEADING = re.compile(
    r"\s*+(?:{})(?!\S)(?![ \t]*+[:<>=])".format(
        "|".join(f"(?P<{kind}>{words})" for kind, words in _KINDS.items())
    ),
    re.IGNORECASE,
)
#: The heading of the rows, before any comparison, and so where the objective must end.
_ROWS_AHEAD = re.compile(
    rf"[^<>=]*?\n[ \t]*+(?:{_KINDS['rows']})(?!\S)(?![ \t]*+[-+:<>=])", re.IGNORECASE
)
_REST_OF_ROW = re.compile(r"\s*+(?=[-+<>=])[^:<>=]*+[<>=]++[-+\s]*+[0-9.]")
_SIGN = re.compile(r"[ \t]*+[-+]")
_FREE = re.compile(r"[ \t]++(free)(?!\S)", re.IGNORECASE)
_TEXT_END = re.compile(r"\s*+\Z")
LINE_END = re.compile(r"[^\S\n]*+(?:\n|\Z)")


class Heading(NamedTuple):
    kind: str
    words: str
    start: int
    end: int

    @property
    def first_word(self) -> str:
        return self.words.split()[0]

    @property
    def may_be_name(self) -> bool:
        return self.words == self.first_word and "-" not in self.words


class Headings:
    def __init__(
        self, text: str, columns: Container[str], bounded: Container[str], *, is_generated: bool
    ) -> None:
        """The reader adds to the variables, and to those that have a bound, as it meets them."""
        #: The kind of the latest heading.
        self.section = ""
        #: The variables that have been declared integer so far.
        self.declared: set[str] = set()
        #: By offset, the words that could be either, and whether each was taken for a heading.
        self.doubts: dict[int, tuple[str, bool]] = {}
        self._text = text
        self._columns = columns
        self._bounded = bounded
        self._is_generated = is_generated
        #: The indentation of the first heading, which is 0 unless the whole file is indented.
        self._margin = 0
        #: Whether every heading so far had a line to itself, and stood at the margin.
        self._is_tidy = True
        #: Whether the lists so far, and the rest of the file, have no indented line.
        self._is_flush: bool | None = None

    def at(self, offset: int) -> Heading | None:
        """The heading that comes next, unless the word is a variable there."""
        found = self._candidate(offset)
        if found is None or not self.section:
            return found
        if self.section in LISTS:
            is_name = self._is_listed(found)
        elif not found.may_be_name:
            is_name = False
        elif self.section in ("max", "min"):
            is_name = self._is_term(found)
        elif self.section == "bounds":
            is_name = self._is_freed(found)
        else:
            is_name = self._starts_row(found)
        return None if is_name else found

    def after_objective(self, offset: int) -> Heading | None:
        """A term needs a sign, so a word after a whole sum is no variable."""
        return self._candidate(offset)

    def enter(self, heading: Heading) -> None:
        if not self.section:
            self._margin = len(self._before(heading))
        self.section = heading.kind
        self._is_tidy &= self._at_margin(heading) and self._ends_line(heading)
        if heading.kind in LISTS and self._is_flush is None:
            indented = re.compile(rf"\n[ \t]{{{self._margin + 1},}}+\S")
            self._is_flush = not indented.search(self._text, heading.end)

    def _candidate(self, offset: int) -> Heading | None:
        if not (found := _HEADING.match(self._text, offset)):
            return None
        kind = found.lastgroup or ""
        return Heading(kind, found[kind], *found.span(kind))

    def _before(self, word: Heading) -> str:
        return self._text[self._text.rfind("\n", 0, word.start) + 1 : word.start]

    def _starts_line(self, word: Heading) -> bool:
        return not self._before(word).strip()

    def _at_margin(self, word: Heading) -> bool:
        return self._starts_line(word) and len(self._before(word)) <= self._margin

    def _ends_line(self, word: Heading) -> bool:
        return LINE_END.match(self._text, word.end) is not None

    def _recurrence(self, word: Heading) -> re.Match[str] | None:
        again = re.compile(rf"(?<!\S){re.escape(word.first_word)}(?!\S)")
        return again.search(self._text, word.end)

    def _is_term(self, word: Heading) -> bool:
        """Whether the word is a variable in the objective, and not the heading that follows it."""
        if _ROWS_AHEAD.match(self._text, word.end):
            return True
        opens_section = word.kind in ("rows", "bounds") and self._at_margin(word)
        if _SIGN.match(self._text, word.end):
            opens_row = word.kind == "rows" and _REST_OF_ROW.match(self._text, word.end)
            return not (opens_section or opens_row)
        if opens_section and (word.kind == "rows" or self._ends_line(word)):
            return False
        # A variable would be named again, to make it an integer.
        return bool(self._candidate(word.end) and self._recurrence(word))

    def _starts_row(self, word: Heading) -> bool:
        stands_alone = self._at_margin(word) and self._ends_line(word)
        if stands_alone and word.words not in self._columns:
            return False
        return _REST_OF_ROW.match(self._text, word.end) is not None

    def _is_freed(self, word: Heading) -> bool:
        """`gen free` is a bound, unless `free` is the variable."""
        free = _FREE.match(self._text, word.end)
        return free is not None and (word.words in self._columns or free[1] not in self._columns)

    def _is_listed(self, word: Heading) -> bool:
        name, at_margin = word.first_word, self._at_margin(word)
        is_known = name in self._columns
        if word.kind == "end" and _TEXT_END.match(self._text, word.end):
            return is_known and not at_margin and name not in self.declared
        if is_known and not at_margin and self._is_tidy:
            return True
        if is_known and (self._is_flush or not at_margin):
            # The layout does not tell. PuLP and Cbc, for one, do not indent their lists.
            is_name = self._is_due(word)
            if word.kind not in LISTS:
                return is_name
        elif not at_margin and self._is_tidy and word.may_be_name:
            # It would be a variable that the model does not use.
            is_name = self._is_generated or not self._starts_line(word)
        else:
            return False
        self.doubts[word.start] = name, not is_name
        return is_name

    def _is_due(self, word: Heading) -> bool:
        """Whether the variable of this name is to be expected in the current list."""
        if word.kind not in LISTS or word.kind == self.section:
            return word.first_word not in self.declared or word.kind != "end"
        if word.first_word in self.declared:
            return self.section == "semi" and self._recurrence(word) is None
        if not (again := self._recurrence(word)):
            return True
        # One of the two is the heading. It starts a line, and its list is not empty.
        if not self._starts_line(word) and self._starts_line(word._replace(start=again.start())):
            return True
        following = self._candidate(again.end())
        is_last = following is not None and following.kind == "end"
        # A binary variable needs no bound.
        return not is_last and self.section == "general" and word.first_word in self._bounded
