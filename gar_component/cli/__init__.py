"""The `gar` command."""

import gc
import os
import sys

from gar_component.cli.stopping import report_stop, stop_on_signals


def script() -> int:
    """Run the command as the whole process.

    The libraries load many long-lived objects. Searching them for garbage while they load, and
    again at exit, would take a third of a short run.
    """
    gc.set_threshold(1_000_000)
    stop_on_signals()
    try:
        from gar_component.cli.commands import main

        status = main()
    except KeyboardInterrupt as stop:
        return report_stop(stop)
    try:
        sys.stdout.flush()
    except OSError:  # `main` has reported it, and Python would do so again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    gc.freeze()
    return status
