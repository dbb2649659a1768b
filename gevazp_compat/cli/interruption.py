"""Stopping on Ctrl-C, or on a scheduler's request, with the same clean-up."""

import signal

_received: list[int] = []


def _interrupt(number: int, frame: object) -> None:
    _received.append(number)
    raise KeyboardInterrupt


def listen() -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _interrupt)


def stop_if_asked() -> None:
    """Compiled libraries can swallow the first exception, as NumPy does during an import."""
    if _received:
        raise KeyboardInterrupt
