"""What an entry in the table of options says."""

from enum import Enum
from typing import Any, Literal, NamedTuple

from clp_cli.options.kinds import Kind

Role = Literal[
    "proc",  # It is also an option of the PROC CLP statement.
    "model",  # It gives a model, or a part of one.
    "input",  # It names a table to read.
    "solutions",  # It names a data set to write, from which a later run can start.
    "data set",  # It names any other data set to write.
    "document",  # It names a file to write that is no data set.
    "scheduling",  # It selects scheduling mode.
    "answer",  # It acts on the loaded model or on its answer.
    "reading",  # It says how to read files.
    "program",  # It needs a .sas program.
    "on by default",  # So False asks for something. A switch gets an opposite, with "no" in front.
]


class When(Enum):
    """A circumstance in which some options do nothing. The value ends the WARNING's sentence."""

    SCHEDULE = "on a schedule"
    STANDARD = "outside scheduling mode"
    NOSOLVE = "with --nosolve"
    VERIFY = "with --verify"
    ONLY_VERIFY = "with --verify, which solves nothing"
    NO_VERIFY = "without --verify"
    COMPARING = "while strategies are compared"
    NOT_COMPARING = "without --evalvarsel (EVALVARSEL) or EVALACTSEL"
    EVALVARSEL = "with --evalvarsel (EVALVARSEL)"
    STEERED = "on a search that follows a named strategy or a limit on restarts"
    NO_OBJECTIVE = "without an objective"
    NO_CONDATA = "without a Constraint data set"
    NO_MAXTIME = "without --maxtime (MAXTIME=)"
    NO_CHART = "without a chart, which --gantt or --format table draws"
    FINDALLSOLNS = "with --findallsolns (FINDALLSOLNS)"
    DPR = "with --dpr (DPR=)"
    QUIET = "with --quiet"
    NO_STEP = "in a program that runs no PROC CLP step"
    NO_WORKBOOK = "here: no workbook was read"
    NO_DELIMITED = "here: no table of delimited text was read"
    NO_TEXT_NUMBER = "here: no table with numbers as text was read"
    NO_DOUBTFUL_TEXT = "here: no text was read whose encoding is in doubt"


class Option(NamedTuple):
    #: Its name in `Options`, from which its flag, its keyword and its PROC option are spelt.
    field: str
    #: Its heading in the help.
    section: str
    help: str
    kind: Kind[Any]
    roles: tuple[Role, ...]
    #: Further flags, with blanks between. They serve as keywords and as PROC options too.
    aliases: str
    ignored: tuple[When, ...]

    @property
    def flag(self) -> str:
        return f"--{self.field.replace('_', '-')}"

    @property
    def opposite(self) -> str | None:
        """The flag that turns a switch off."""
        has_one = self.kind.form == "switch" and "on by default" in self.roles
        return f"--no{self.flag[2:]}" if has_one else None

    @property
    def spellings(self) -> list[str]:
        return f"{self.flag} {self.aliases} {self.opposite or ''}".split()
