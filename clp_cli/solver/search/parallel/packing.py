"""Turns messages, and the engine's data in them, to bytes that `pickle.loads` reads."""

import io
import pickle
from typing import Any

from clp_cli.engine.arrays import Ints, Stack
from clp_cli.engine.matrix import Matrix
from clp_cli.engine.presolve.postsolve import Postsolve
from clp_cli.engine.propagators.table import Tuples
from clp_cli.solver.control import Control
from clp_cli.solver.interface import Monitor
from clp_cli.solver.lowering.program import copy_of, to_ints


def _stacks(it: Matrix | Postsolve) -> tuple[Stack, ...]:
    if isinstance(it, Matrix):
        return it.starts, it.variables, it.coefficients, it.lows, it.highs
    return it.kept, it.shifts, it.definitions


def _fill(it: Matrix | Postsolve, contents: list[Ints]) -> None:
    for stack, items in zip(_stacks(it), contents, strict=True):
        stack.size = 0
        stack.extend(items)


def _matrix(contents: list[Ints]) -> Matrix:
    matrix = Matrix()
    _fill(matrix, contents)
    matrix.count = matrix.lows.size
    return matrix


def _postsolve(contents: list[Ints], values: Ints) -> Postsolve:
    postsolve = Postsolve(len(values))
    _fill(postsolve, contents)
    memoryview(postsolve.values)[:] = values
    return postsolve


class _Packer(pickle.Pickler):
    def reducer_override(self, it: Any) -> Any:
        match it:
            case Matrix():
                return _matrix, (list(map(copy_of, _stacks(it))),)
            case Postsolve():
                return _postsolve, (list(map(copy_of, _stacks(it))), to_ints(it.values))
            case Tuples():
                return Tuples, (it.columns,)
            case Control():
                return Control, (it.settings._replace(work_limit=None), Monitor())
        return NotImplemented


def pack(message: object) -> bytes:
    file = io.BytesIO()
    _Packer(file, pickle.HIGHEST_PROTOCOL).dump(message)
    return file.getvalue()
