"""The ways in which a statement hands control elsewhere."""

from collections.abc import Callable

Action = Callable[[], None]


class Stop(Exception):
    """The step is over: STOP, or the end of its input."""


class Delete(Exception):
    """This pass is over, and writes no row."""


class Return(Exception):
    """This pass is over, as if it had reached the step's last statement."""


class Leave(Exception):
    """The innermost loop or SELECT group is over."""


class Continue(Exception):
    """This pass of the innermost loop is over."""


def raising(signal: type[Exception]) -> Action:
    def action() -> None:
        raise signal

    return action
