"""The OPTIONS statement. An option that could change a result is followed, or else refused."""

import re

from clp_cli.base.spelling import corrected_keyword
from clp_cli.sas.builtins.dates import FIRST_YEAR
from clp_cli.sas.builtins.settings import SETTINGS
from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.selection import parse_reference
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.splitter import Statement
from clp_cli.sas.syntax.tokens import blaming

_QUOTED = r"""(?:'[^']*'|"[^"]*")"""
_WORD = rf"""{_QUOTED}|\((?:{_QUOTED}|[^)])*\)|[^\s;=]+"""
_OPTION = re.compile(rf"(set\b)\s*=?\s*({_WORD})\s*=?\s*({_WORD})|(\w+)(?:\s*=\s*({_WORD}))?", re.I)
_LAST_CUTOFF = 9900
#: Each is refused, unless it has one of the values that say what we do anyway.
_REFUSED = {
    **dict.fromkeys(
        ("CAPS", "INTERVALDS", "NOBYSORTED", "NOMACRO", "NOREPLACE", "NOSQLREMERGE"), ()
    ),
    "FIRSTOBS": ("1", "MIN"),
    "INVALIDDATA": (".",),
    "OBS": ("MAX",),
    "S": ("0", "MAX"),
    "S2": ("0", "MAX", "S"),
    "SORTSEQ": ("ASCII",),
    "USER": ("WORK",),
}
#: These ask for a step to fail where it would otherwise go on.
_CHECKS = ("DKROCOND", "MERGENOBY", "VARINITCHK", "VARLENCHK")
#: What a job loses by one of these.
_MISSED = {
    "DFLANG": "dates are in English",
    "LOCALE": "numbers and dates are written as in the United States",
    "TIMEZONE": "the time is this computer's",
}
_FOLLOWED = (
    "DATESTYLE", "ERRORABEND", "MINDELIMITER", "MINOPERATOR", "MISSING", "SYSPARM",
    "VALIDVARNAME", "YEARCUTOFF",
)  # fmt: skip


def set_options(statement: Statement, session: Session) -> bool:
    """Returns whether every option was followed. The others concern only logs and storage."""
    followed = True
    for option in list(_OPTION.finditer(statement.text))[1:]:
        with blaming(statement.code, option.start()):
            if option[1]:
                session.variables[_unquoted(option[2]).upper()] = _unquoted(option[3])
                continue
            name, value = option[4].upper(), _unquoted(option[5] or "")
            if name in _REFUSED and value.upper() not in _REFUSED[name]:
                message = f"OPTIONS {option[0].upper()} could change a result, and is refused."
                remedy = " Write it as a data set option, wherever one is read."
                hint = remedy if name.endswith("OBS") else ""
                raise statement.code.syntax_error(option.start(), message + hint)
            if name in _CHECKS and value.upper() in ("ERROR", "ABEND"):
                session.warn_once(f"{statement.place}: {name}= is skipped, so it stops no step.")
            if not _follow(name, value, session):
                followed = False
                _warn_if_meant(name, statement.place, session)
    return followed


def _warn_if_meant(name: str, place: str, session: Session) -> None:
    if name in _MISSED:
        session.warn_once(f"{place}: {name} is skipped, so {_MISSED[name]}.")
    elif guess := corrected_keyword(name, _FOLLOWED):
        session.warn_once(f"{place}: {name} is no option, and is skipped. Did you mean {guess}?")


def _unquoted(written: str) -> str:
    return written[1:-1] if re.fullmatch(_QUOTED, written) else written


def _follow(name: str, value: str, session: Session) -> bool:
    settings = SETTINGS.get()
    if name == "YEARCUTOFF":
        if not re.fullmatch("[0-9]{4}", value) or not FIRST_YEAR <= int(value) <= _LAST_CUTOFF:
            raise Fault(f"YEARCUTOFF= takes a year from {FIRST_YEAR} to {_LAST_CUTOFF}.")
        SETTINGS.set(settings._replace(year_cutoff=int(value)))
    elif name == "MISSING":
        SETTINGS.set(settings._replace(missing=value[:1] or " "))
    elif name == "VALIDVARNAME":
        if value.upper() not in ("ANY", "UPCASE", "V7"):
            raise Fault("VALIDVARNAME= takes V7, UPCASE or ANY.")
        SETTINGS.set(settings._replace(names=value.upper()))
    elif name == "DATESTYLE":
        if value.upper() not in ("DMY", "LOCALE", "MDY", "YMD"):
            raise Fault("DATESTYLE= takes MDY, DMY, YMD or LOCALE.")
        SETTINGS.set(settings._replace(date_style=value.lower().replace("locale", "")))
    elif name in ("MINOPERATOR", "NOMINOPERATOR"):
        session.in_operator = name == "MINOPERATOR"
    elif name == "MINDELIMITER":
        session.in_delimiter = value[:1] or " "
    elif name in ("ERRORABEND", "ERRABEND", "NOERRORABEND", "NOERRABEND"):
        session.ends_at_error = not name.startswith("NO")
    elif name == "SYSPARM":
        session.symbols.globals["SYSPARM"] = value
    elif name == "_LAST_":
        session.libraries.make_newest(session.libraries.resolve(parse_reference(value).name))
    else:
        return False
    return True
