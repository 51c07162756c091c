"""Names for the engine's numbering of *views*: each variable, and its negation.

The engine stores only lower bounds, so a variable's upper bound is minus that of its negated view.
"""


def view_of(variable: int, sign: int = 1) -> int:
    """The view of the variable itself, or of its negation if `sign` is negative."""
    return 2 * variable + (sign < 0)


def negation(view: int) -> int:
    return view ^ 1


def variable_of(view: int) -> int:
    return view >> 1
