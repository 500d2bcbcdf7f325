"""Progress on a terminal: one line that is redrawn, and erased at the end."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Self, TypeVar

from copath.cli import console, interrupts
from copath.errors import Interrupted, UnsavedError
from copath.solution import Progress

if TYPE_CHECKING:
    from rich.live import Live

Result = TypeVar("Result")

_QUIET_SECONDS = 0.25  # a quick run shows nothing, and never pays for importing rich
_REDRAW_SECONDS = 0.08


class LiveLine:
    def __init__(self) -> None:
        is_terminal = sys.stderr and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._next_draw = time.monotonic() + _QUIET_SECONDS if is_terminal else float("inf")
        self._live: Live | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.erase()

    @property
    def due(self) -> bool:
        return time.monotonic() >= self._next_draw

    def show(self, text: str, bar: tuple[int, int | None] | None = None) -> None:
        """`bar` is how many are done, and of how many if that is known."""
        from rich.console import Console
        from rich.live import Live
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        if self._live is None:
            self._live = Live(
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._live.start()
            self._live.console.show_cursor()  # it would stay hidden after Ctrl-Z or a kill
        line = Table.grid(padding=(0, 1))
        bars = [ProgressBar(total=bar[1], completed=bar[0], width=20)] if bar else []
        line.add_row(*bars, Text(text, no_wrap=True, overflow="ellipsis"))
        self._live.update(line, refresh=True)
        self._next_draw = time.monotonic() + _REDRAW_SECONDS

    def erase(self) -> None:
        """Make way for other output. The next `show` brings the line back."""
        live, self._live = self._live, None
        if live is not None:
            live.stop()


def describe(progress: Progress, measure: str | None) -> str:
    """`measure` names the cost. Without one, there is only a stage to show."""
    if measure is None:
        return f"{progress.seconds:.1f} s  {progress.stage}"
    best, bound = progress.cost, progress.lower_bound
    if progress.length is not None and progress.length_bound is not None:
        measure, best, bound = "length", progress.length, progress.length_bound
    figures = f"{'-' if best is None else console.number(best)}  bound {console.number(bound)}"
    return f"{progress.seconds:.1f} s  best {measure} {figures}  {progress.stage}"


@contextmanager
def watched(call: Callable[..., Result], measure: str | None) -> Iterator[Result]:
    """Run `call(progress=...)`, and give the block its result to show. Ctrl-C, or a certificate
    that cannot be written, takes effect only after that."""

    def report(progress: Progress) -> None:
        if interrupts.received():
            raise KeyboardInterrupt
        if line.due:
            line.show(describe(progress, measure))

    failure = None
    with interrupts.deferred():
        with LiveLine() as line:
            try:
                result = call(progress=report)
            except Interrupted as interruption:
                result = interruption.solution
            except UnsavedError as error:
                result, failure = error.solution, error
        yield result
        if failure:
            raise failure
