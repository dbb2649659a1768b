"""Stopping on Ctrl-C, or on a scheduler's request, with the same clean-up."""

import signal
import sys

_received: list[int] = []


def _interrupt(number: int, frame: object) -> None:
    _received.append(number)
    raise KeyboardInterrupt


def _report_unraisable(unraisable: "sys.UnraisableHookArgs") -> None:
    """An interruption in a callback or a finaliser is left to ``stop_if_asked``."""
    if unraisable.exc_type is not KeyboardInterrupt:
        sys.__unraisablehook__(unraisable)


def listen() -> None:
    """Turn both signals into ``KeyboardInterrupt``, unless the caller has them ignored."""
    sys.unraisablehook = _report_unraisable
    for number in (signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _interrupt)


def stop_if_asked() -> None:
    """Compiled libraries can swallow the first exception, as NumPy does during an import."""
    if _received:
        raise KeyboardInterrupt
