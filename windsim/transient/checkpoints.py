"""When a run saves its state, and how it stops on request without losing any."""

import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Protocol

from windsim._arrays import State
from windsim.io.results import Result
from windsim.results.lifecycle import Progress


class Remembering(Protocol):
    def state(self) -> State: ...
    def restore(self, state: State) -> None: ...


class Checkpoints:
    """`parts` are all that remembers anything from block to block, by names that stay the same for ever.

    `settle` returns once they have all finished the last block.
    """

    def __init__(
        self, result: Result, parts: Mapping[str, Remembering], interval: float, settle: Callable[[], None]
    ) -> None:
        self._result, self._parts, self._interval, self._settle = result, parts, interval, settle
        self._saved_at, self._stopping = time.monotonic(), False

    def start(self) -> int:
        """Take up the state of a run that is resumed, and return the solver step to go on from."""
        saved = self._result.resumed or {"step": 0}
        step = int(saved["step"])
        if step:
            for name, part in self._parts.items():
                part.restore(saved["parts"][name])
        else:
            self._result.checkpoint({"step": 0})
        return step

    def after_block(self, step: int, steps: int, progress: Progress) -> None:
        try:
            if progress:
                progress(step / steps)
        except BaseException:  # which is how a script stops a run
            self._save(step)
            raise
        if self._stopping or time.monotonic() - self._saved_at >= self._interval:
            self._save(step)
        if self._stopping and step < steps:
            raise KeyboardInterrupt

    def _save(self, step: int) -> None:
        self._settle()
        self._result.checkpoint(
            {"step": step, "parts": {name: part.state() for name, part in self._parts.items()}}
        )
        self._saved_at = time.monotonic()

    @contextmanager
    def stopping_between_blocks(self) -> Iterator[None]:
        """Ctrl-C or SIGTERM waits for the block to end; a second does not. A script's own handlers stay."""

        def ask_to_stop(number: int, frame: object) -> None:
            if self._stopping:
                raise KeyboardInterrupt
            self._stopping = True

        main = threading.current_thread() is threading.main_thread()
        handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM) if main}
        taken = {
            number: own
            for number, own in handlers.items()
            if own in (signal.SIG_DFL, signal.default_int_handler)
        }
        for number in taken:
            signal.signal(number, ask_to_stop)
        try:
            yield
        finally:
            for number, own in taken.items():
                signal.signal(number, own)
