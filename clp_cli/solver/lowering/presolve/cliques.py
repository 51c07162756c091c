"""Gathers disequalities between pairs of variables into groups of distinct values."""

from collections import defaultdict

from clp_cli.solver.control import Control
from clp_cli.solver.lowering.program import Affine, Program

#: A variable plus an offset.
Node = tuple[int, int]

#: Candidates that may be weighed before the remaining pairs are left as they are.
_BUDGET = 1_500_000


def find_distinct_groups(program: Program, control: Control) -> None:
    """Covers the pairs `x <> y + c` greedily with cliques, so that queens' diagonals count too."""
    neighbours: dict[int, set[Node]] = defaultdict(set)
    pairs, others = [], []
    for disequality in program.disequalities:
        terms = disequality.terms
        if len(terms) != 2 or set(terms.values()) != {1, -1}:
            others.append(disequality)
            continue
        first, second = terms
        offset = disequality.rhs * terms[first]
        neighbours[first].add((second, offset))
        neighbours[second].add((first, -offset))
        pairs.append((first, second, offset))
    program.disequalities = others
    uncovered = {variable: set(nodes) for variable, nodes in neighbours.items()}
    budget = _BUDGET
    for first, second, offset in sorted(pairs, key=lambda pair: pair[2] != 0):
        if (second, offset) not in uncovered[first]:
            continue
        control.poll()
        clique = [(first, 0)]
        # Each candidate, with how many pairs not yet covered it would bring.
        gains = {node: int(node in uncovered[first]) for node in neighbours[first] if budget > 0}
        node: Node | None = (second, offset)
        while node is not None:
            variable, shift = node
            for member, member_shift in clique:
                uncovered[member].discard((variable, shift - member_shift))
                uncovered[variable].discard((member, member_shift - shift))
            clique.append(node)
            budget -= len(gains)
            near, fresh = neighbours[variable], uncovered[variable]
            gains = {
                other: gain + (seen in fresh)
                for other, gain in gains.items()
                if (seen := (other[0], other[1] - shift)) in near
            }
            node = max(gains, key=lambda n: (gains[n], -n[0], -abs(n[1])), default=None)
        program.distinct.append([Affine(variable, 1, shift) for variable, shift in clique])
