"""The functions that look at the running job: its macro variables, data sets and formats."""

import os
import random
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from clp_cli.base.text import quoted
from clp_cli.sas.builtins.formats import parse_format
from clp_cli.sas.builtins.function import USUAL_LENGTH, Function
from clp_cli.sas.builtins.informats import parse_informat
from clp_cli.sas.builtins.values import Fault, Number, Value
from clp_cli.sas.data.datasets import DataSet, Variable
from clp_cli.sas.selection import parse_reference
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.quoting import unmask

# RANUNI is the prime-modulus generator of Fishman and Moore (1982).
_MODULUS = 2**31 - 1
_MULTIPLIER = 397_204_094


class _Opened(NamedTuple):
    #: After its data set options.
    data: DataSet
    #: The number of rows before them.
    stored: int
    #: The number of the row that was last fetched.
    row: int = 0


class Environment:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._open: dict[Number, _Opened] = {}
        self._uniform = 0
        self._random = random.Random(0)
        self.functions = {
            "ATTRN": Function("nc", self._attribute),
            "CLOSE": Function("n", lambda handle: 0 if self._open.pop(handle, None) else 1),
            "EXIST": Function("c|c", self._exists),
            "FETCH": Function("n", lambda it: self._fetch(it, self._opened(it).row + 1)),
            "FETCHOBS": Function("nn", self._fetch),
            "FILEEXIST": Function(
                "c", lambda path: os.path.exists(session.files.path(path.strip()))
            ),
            "GETVARC": Function("nn", lambda it, at: self._cell(it, at, True), USUAL_LENGTH),
            "GETVARN": Function("nn", lambda it, at: self._cell(it, at, False)),
            "INPUTN": Function("cc", self._input),
            "OPEN": Function("c|c", lambda name, mode="": self._open_data_set(name)),
            "PUTC": Function("cc", self._put, USUAL_LENGTH),
            "PUTN": Function("nc", self._put, USUAL_LENGTH),
            "RAND": Function("c|nn", self._rand),
            "RANUNI": Function("n", self._ranuni),
            "SYMEXIST": Function(
                "c", lambda it: session.symbols.get(it.strip().upper()) is not None
            ),
            "SYMGET": Function("c", self._symget, USUAL_LENGTH),
            "SYMGETN": Function("c", lambda name: self._input(self._symget(name), "32.")),
            "SYSGET": Function("c", self.sysget, USUAL_LENGTH),
            "SYSPARM": Function("", lambda: self._symget("SYSPARM"), USUAL_LENGTH),
            "UNIFORM": Function("n", self._ranuni),
            "VARNAME": Function("nn", lambda it, at: self._variable(it, at).name, USUAL_LENGTH),
            "VARNUM": Function("nc", self._variable_number),
            "VARTYPE": Function("nn", lambda it, at: "NC"[self._variable(it, at).is_text], 1),
        }

    def start_step(self) -> None:
        """Each DATA step takes its seed from its own first call of RANUNI."""
        self._uniform = 0

    def seed(self, seed: Number) -> None:
        self._random.seed(seed or 0)

    def sysget(self, name: str) -> str:
        name = name.strip()
        self._session.symbols.unread.discard(name.upper())
        value = self._session.assignments.get(name.upper(), os.environ.get(name))
        value = self._session.variables.get(name.upper(), value)
        if value is None:
            self._session.warn_once(f"Neither --set nor the environment has {quoted(name)}.")
        return value or ""

    def _symget(self, name: str) -> str:
        value = self._session.symbols.get(name.strip().upper())
        if value is None:
            self._session.warn_once(f"There is no macro variable {name.strip().upper()}.")
        return unmask(value or "")

    def _put(self, value: Value, format_name: str) -> str:
        return parse_format(format_name, self._session.formats).write(value)

    def _input(self, text: str, informat_name: str) -> Value:
        informat = parse_informat(informat_name)
        if informat.for_text:
            raise Fault(f"The informat {informat_name.strip()} is for text.")
        return informat.convert(text, 0, warn=None)

    def _ranuni(self, seed: Number) -> float:
        if not self._uniform:
            self._uniform = int(max(seed or 0, 0)) % _MODULUS or self._random.randrange(1, _MODULUS)
        self._uniform = self._uniform * _MULTIPLIER % _MODULUS
        return self._uniform / _MODULUS

    def _rand(self, distribution: str, *parameters: Number) -> Number:
        self._session.warn_once("RAND does not give the same random numbers as SAS does.")
        draw = self._random
        draws: dict[str, Callable[..., float]] = {
            "BERN": lambda chance: draw.random() < chance,
            "INTE": lambda a, b=1: draw.randint(int(min(a, b)), int(max(a, b))),
            "NORM": lambda mean=0, deviation=1: draw.gauss(mean, deviation),
            "UNIF": lambda a=1, b=0: draw.uniform(a, b),
        }
        try:
            return None if None in parameters else draws[distribution[:4].upper()](*parameters)
        except (KeyError, TypeError):
            raise Fault(
                "RAND takes BERNOULLI, INTEGER, NORMAL or UNIFORM, with its parameters."
            ) from None

    def _exists(self, written: str, kind: str = "") -> bool:
        """There are no views, catalogs or other kinds of member."""
        found = self._session.libraries.exists(parse_reference(written).name)
        return found and kind.strip().upper() in ("", "DATA")

    def _open_data_set(self, written: str) -> int:
        if not self._exists(written):
            return 0
        handle = next(number for number in count(1) if number not in self._open)
        reference = parse_reference(written)
        whole = reference.whole(self._session)
        data = reference.selection.apply(whole, self._session)
        self._open[handle] = _Opened(data, len(whole.rows))
        return handle

    def _opened(self, handle: Number) -> _Opened:
        if handle not in self._open:
            raise Fault("No data set is open under this number. OPEN gives 0 if it finds none.")
        return self._open[handle]

    def _attribute(self, handle: Number, name: str) -> int:
        data, stored, _ = self._opened(handle)
        attributes = {"NOBS": stored, "NLOBS": stored, "NLOBSF": len(data.rows), "ANOBS": 1}
        attributes |= {"NVARS": len(data.variables), "ANY": stored > 0 if data.variables else -1}
        if name.strip().upper() not in attributes:
            raise Fault(f"ATTRN knows only {', '.join(attributes)}.")
        return attributes[name.strip().upper()]

    def _fetch(self, handle: Number, row: Number) -> int:
        data = self._opened(handle).data
        if row is None or not 1 <= row <= len(data.rows):
            return -1
        self._open[handle] = self._open[handle]._replace(row=int(row))
        return 0

    def _variable_number(self, handle: Number, name: str) -> int:
        return self._opened(handle).data.positions().get(name.strip().upper(), -1) + 1

    def _variable(self, handle: Number, number: Number) -> Variable:
        data = self._opened(handle).data
        if number is None or not 1 <= number <= len(data.variables):
            raise Fault(f"{data.name} has no variable with this number.")
        return data.variables[int(number) - 1]

    def _cell(self, handle: Number, number: Number, as_text: bool) -> Value:
        data, _, row = self._opened(handle)
        if self._variable(handle, number).is_text != as_text or not row:
            raise Fault("After a FETCH, GETVARN reads a number and GETVARC reads text.")
        return data.rows[row - 1][int(number or 0) - 1]
