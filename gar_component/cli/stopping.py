"""Signals that ask a command to stop. Each unwinds it as Ctrl-C does, so that no draft is left."""

import signal
import sys

# Batch queues send the second and the last, and a terminal that closes sends the third.
_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGXCPU")


def stop_on_signals() -> None:
    """A signal that is ignored, as under nohup, stays so."""
    for number in (getattr(signal, name) for name in _SIGNALS if hasattr(signal, name)):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _stop)


def _stop(number: int, _: object) -> None:
    if not isinstance(sys.exception(), KeyboardInterrupt):  # let the first one's clean-up finish
        raise KeyboardInterrupt(number)


def report_stop(stop: KeyboardInterrupt) -> int:
    """Say so, and give the exit status that a shell gives for the signal."""
    print("Interrupted; no file was written.", file=sys.stderr)
    return 128 + int(stop.args[0] if stop.args else signal.SIGINT)
