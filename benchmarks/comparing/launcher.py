"""`launcher.py SECONDS COMMAND...` runs a command, and adds its time and peak memory to stderr.

A process starts with its parent's peak memory as its own, so that parent must be this small one.
"""

import os
import signal
import sys
import time

if __name__ == "__main__":
    start = time.perf_counter()
    child = os.posix_spawn(sys.argv[2], sys.argv[2:], os.environ)
    signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
    signal.setitimer(signal.ITIMER_REAL, float(sys.argv[1]))
    _, status, usage = os.wait4(child, 0)
    signal.setitimer(signal.ITIMER_REAL, 0)
    mebibytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    seconds, exit_code = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
    print(f"\n{seconds} {mebibytes} {exit_code}", file=sys.stderr)
