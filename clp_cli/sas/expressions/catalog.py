"""Finds a function by its name."""

from clp_cli.base.text import counted
from clp_cli.sas.builtins import date_functions, numbers, strings
from clp_cli.sas.builtins.function import Function
from clp_cli.sas.builtins.values import Fault, Unsupported
from clp_cli.sas.session import NO_SHELL, Session
from clp_cli.sas.syntax.tokens import nearest


def find_function(name: str, argument_count: int, session: Session) -> Function:
    name = name.upper()
    tables = (
        numbers.FUNCTIONS,
        date_functions.FUNCTIONS,
        strings.FUNCTIONS,
        session.environment.functions,
    )
    function = next((table[name] for table in tables if name in table), None)
    if name == "SYSTEM":
        raise Fault(f"The SYSTEM function is refused: {NO_SHELL}.")
    if function is None:
        hint = nearest(name, [known for table in tables for known in table])
        raise Unsupported(f"{name} is no array, and no function that is supported.{hint}")
    if not function.takes(argument_count):
        raise Unsupported(f"{name} cannot take {counted(argument_count, 'argument')}.")
    return function
