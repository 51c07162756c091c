"""One program per peer: `python -m benchmarks.peers.NAME MODEL TASK SECONDS`.

Each reads the model, solves it on one thread and prints a line of values per solution, then one of
the words below. Their start-up is timed, so they import no more than they need.
"""

#: The answer is proven: optimal, infeasible, every solution, or the one solution asked for.
FINISHED = "finished"
STOPPED = "stopped"
