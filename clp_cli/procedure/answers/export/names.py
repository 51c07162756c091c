"""Names that other solvers' readers accept, kept as the user wrote them wherever possible."""

import re
from collections.abc import Callable, Sequence

#: The longest names that CBC reads; the other solvers take 255 characters.
_LP_LONGEST, _MPS_LONGEST = 100, 159

# Readers of LP files take a leading digit, period, `inf` or `nan` for a number, and these words
# for the start of a section, wherever they stand. CPLEX takes `e`, `e1` and `eels` for exponents.
_LP_UNSAFE = re.compile(r"[^A-Za-z0-9_!#$%&(),.?@{}~]")
_LP_MISREAD = re.compile(
    r"[0-9.]|inf|nan|e(?![a-df-z_])|(?:(?:max|min)(?:imi[sz]e|imum)?|st\.?|s\.t\.|subject|such"
    r"|bounds?|free|end|gen|generals?|int|integers?|bin|binary|binaries|semis?|sos|lazy|user"
    r"|pwl(?:obj)?|scenario|gencons|cones)\Z",
    re.IGNORECASE,
)
_MPS_UNSAFE = re.compile(r"[^!#-&(-~]")
# Readers of free MPS skip a line that starts with `*` or `$`, and find sections by the first word.
# CBC joins a lone sign to the number after it.
_MPS_MISREAD = re.compile(
    r"[*$]|(?:[-+]|name|obj(?:sense|name)|max|min|rows|columns|rhs|ranges|bounds|sos|sets|endata"
    r"|[qc]section|qc?matrix|quadobj|delayedrows|modelcuts|usercuts|indicators|gencons"
    r"|pwl(?:obj|nam|con)|_rhs_|_bound_)\Z",
    re.IGNORECASE,
)


class Names:
    """Hands out distinct names. Variables and rows each have a name space of their own."""

    def __init__(self, poll: Callable[[], None], *, for_lp: bool) -> None:
        self._poll = poll
        self._unsafe = _LP_UNSAFE if for_lp else _MPS_UNSAFE
        self._misread = _LP_MISREAD if for_lp else _MPS_MISREAD
        self._longest = _LP_LONGEST if for_lp else _MPS_LONGEST
        self._taken: dict[str, dict[str, int]] = {"variable": {}, "row": {}}
        #: The user's names that could not be kept, and what they became.
        self.changed: list[tuple[str, str]] = []

    def users(self, space: str, wanted: Sequence[str]) -> list[str]:
        """The user's own names. Those that need no change go first, so that they keep it."""
        given = [""] * len(wanted)
        for index in sorted(range(len(wanted)), key=lambda i: self._safe(wanted[i]) != wanted[i]):
            if name := wanted[index]:
                given[index] = self.fresh(space, name)
                if given[index] != name:
                    self.changed.append((name, given[index]))
        return given

    def fresh(self, space: str, wanted: str) -> str:
        taken = self._taken[space]
        name = stem = self._safe(wanted)
        while name in taken:
            taken[stem] += 1
            suffix = f"_{taken[stem]}"
            name = stem[: self._longest - len(suffix)] + suffix
        taken[name] = 1
        return name

    def _safe(self, name: str) -> str:
        self._poll()
        name = self._unsafe.sub("_", name[: self._longest])
        return f"_{name}"[: self._longest] if self._misread.match(name) else name
