"""The child process: reads one task from standard input and streams its values to standard output."""

import logging
import os
import pickle
import sys
import threading
from typing import Any

from facloc.errors import ScenarioError


def main() -> None:
    channel = os.fdopen(os.dup(1), "wb")
    # HiGHS can print from C, which must not end up in the channel.
    os.dup2(2, 1)

    def send(kind: str, value: Any) -> None:
        pickle.dump((kind, value), channel)
        channel.flush()

    task = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    if sys.platform != "win32":
        # Other visitors' pages come first.
        os.nice(5)
    try:
        send("finished", task(lambda value: send("interim", value)))
    except ScenarioError as error:
        send("refused", str(error))
    except Exception:
        logging.exception("The task failed")
    os._exit(0)


def _exit_with_parent() -> None:
    """Standard input closes when the server dies, however it dies."""
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    main()
