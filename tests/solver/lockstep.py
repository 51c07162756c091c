"""Runs several workers in one process, in a repeatable order, over links that really pickle."""

import pickle
from collections import deque

from clp_cli.solver.search.mailbox import LEADER
from clp_cli.solver.search.parallel import listing, solving
from clp_cli.solver.search.parallel.packing import pack
from clp_cli.solver.search.walks import PlainWalk


class End:
    def __init__(self):
        self.is_open = True
        self.is_lost = False
        self.queue = deque()
        self.other = None

    def send(self, message):
        self.other.queue.append(pack(message))

    def receive(self):
        self.is_open = not self.is_lost
        return [pickle.loads(self.queue.popleft()) for _ in range(len(self.queue))]


def connected(count):
    """The leader's links, and each other worker's."""
    near = {number: End() for number in range(1, count)}
    far = {number: End() for number in near}
    for number in near:
        near[number].other, far[number].other = far[number], near[number]
    return near, far


class Lockstep:
    """`rng` decides whose turn it is, and `mortality` how likely a turn is a worker's last."""

    def __init__(self, patch, rng, mortality=0.0):
        self.rng = rng
        self.mortality = mortality
        #: How many turns the other workers have had, and how many solutions they have listed.
        self.turns = 0
        self.listed = 0
        patch.setattr(solving, "work_together", self.work_together)
        patch.setattr(listing, "list_together", self.list_together)
        patch.setattr(listing, "wait_briefly", lambda: None)

    def _turns(self, workers, near):
        """The other workers' turns between two of the leader's."""
        for _ in range(self.rng.randrange(2 * len(workers) + 1)):
            if workers:
                number = self.rng.choice(list(workers))
                self.turns += 1
                yield workers[number]
                if self.rng.random() < self.mortality:
                    del workers[number]
                    near[number].is_lost = True

    def work_together(self, state, choose, between):
        near, far = connected(state.control.settings.threads)
        workers = {
            number: solving.Worker(*pickle.loads(pack((state, choose))), number, {LEADER: link})
            for number, link in far.items()
        }

        def others():
            between()
            for worker in self._turns(workers, near):
                if not worker.state.is_settled:
                    worker.take_turn()

        solving.Worker(state, choose, LEADER, dict(near)).run(others)
        state.mailbox = None

    def list_together(self, walk, state, model):
        near, far = connected(state.control.settings.threads)
        workers = {}
        for number, link in far.items():
            copy = pickle.loads(pack(state))
            workers[number] = listing.Lister(PlainWalk(copy, model), copy, number, {LEADER: link})
        leader = listing.Lister(walk, state, LEADER, dict(near))
        while not leader.is_done:
            yield from leader.take_turn()
            for worker in self._turns(workers, near):
                self.listed += len(worker.take_turn())
