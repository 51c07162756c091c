"""Sets of variables that are joined a pair at a time (union-find, with path halving)."""


class Partition:
    def __init__(self) -> None:
        #: Leads from a variable toward the one that stands for its set.
        self._leaders: dict[int, int] = {}

    @property
    def join_count(self) -> int:
        return len(self._leaders)

    def leader(self, variable: int) -> int:
        leaders = self._leaders
        while variable in leaders:
            leaders[variable] = leaders.get(leaders[variable], leaders[variable])
            variable = leaders[variable]
        return variable

    def join(self, first: int, second: int) -> bool:
        """Returns whether they were in different sets."""
        first, second = self.leader(first), self.leader(second)
        if first != second:
            self._leaders[second] = first
        return first != second
