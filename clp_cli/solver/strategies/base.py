"""What the portfolio expects of a strategy."""

from clp_cli.solver.state import State


class Strategy:
    """Works in short slices, and tells the shared state of every solution and bound it finds.

    It should build its engine in its first slice, since it may never get one.
    """

    name = ""

    def __init__(self, state: State) -> None:
        self.state = state
        self.is_retired = False
        #: The work that it has been charged so far.
        self.work = 0

    def advance(self, work: int) -> int:
        """Does about that much work, and returns how much it did."""
        raise NotImplementedError

    def share(self) -> float:
        """Its claim on the next slices, relative to the usual claim of 1."""
        return 1.0
