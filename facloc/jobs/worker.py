"""The child process: reads one task from standard input and streams its values to standard output."""

import logging
import os
import pickle
import sys
import threading
import time
from contextlib import suppress
from typing import Any

import psutil

from facloc.errors import ScenarioError
from facloc.travel.network import memory

_WATCH_SECONDS = 0.25


def main() -> None:
    channel = os.fdopen(os.dup(1), "wb")
    # HiGHS can print from C, which must not end up in the channel.
    os.dup2(2, 1)

    threading.Thread(target=_exit_with_parent, args=(int(sys.argv[1]),), daemon=True).start()
    if sys.platform != "win32":
        # Other visitors' pages come first.
        os.nice(5)
    task, lengths = pickle.load(sys.stdin.buffer), pickle.load(sys.stdin.buffer)
    memory.remember(lengths)
    known = set(lengths)

    def send(kind: str, value: Any) -> None:
        if fresh := [block for block in memory.remembered() if block not in known]:
            known.update(fresh)
            pickle.dump(("lengths", fresh), channel)
        pickle.dump((kind, value), channel)
        channel.flush()

    send("loaded", None)
    try:
        send("finished", task(lambda value: send("interim", value)))
    except ScenarioError as error:
        send("refused", str(error))
    except Exception:
        logging.exception("The task failed")
    os._exit(0)


def _exit_with_parent(pid: int) -> None:
    """It polls, because on Windows a thread that blocks on standard input can hang the loading of libraries."""
    with suppress(psutil.Error):
        server = psutil.Process(pid)
        while server.is_running() and server.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_SECONDS)
    os._exit(1)


if __name__ == "__main__":
    main()
