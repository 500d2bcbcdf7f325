"""Engines at work on independent boards, until their sum is settled or the time is up.

The calling thread stays free for the clock, Ctrl-C and progress. A worker may sit in a library
that cannot be interrupted. The caller does not wait for it: it takes the best result so far, and
the worker ends after its current slice.
"""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic

from copath.runtime.board import Claim, Refuted, combined, engine_at_work
from copath.runtime.call import Call
from copath.runtime.scheduler import Scheduler, Slot, Work
from copath.runtime.stop import Stop

_TICK = 0.1

Report = Callable[[str, int | None, int | None], None]  # the stage; value and bound, once known


@dataclass(frozen=True, slots=True)
class Schedule(Generic[Work]):
    slots: tuple[Slot[Work], ...]  # these share the threads
    opening: tuple[Slot[Work], ...] = ()  # quick ones that run first, in order, on each board
    alone: bool = False  # one engine, which spreads over the threads; its failure is the call's


class Race(Generic[Work]):
    """Subclasses say in `prepare` what the boards are. With a `goal`, it ends as soon as that
    value is reached or ruled out.

    Attributes:
        boards: None until they are prepared.
        gain: what the whole is worth beyond its boards.
        value, bound: of the whole, once there are boards.
    """

    def __init__(self, schedule: Schedule[Work], call: Call, goal: int | None = None) -> None:
        self.schedule, self.call, self.goal = schedule, call, goal
        self.boards: list[Work] | None = None
        self.gain = self.value = self.bound = 0
        self.stage, self.stop = "reductions", Stop(call.interrupted)
        self._discredited: set[str] = set()
        self._counted: dict[Work, tuple[int, int]] = {}
        self._done = threading.Event()
        self._error: BaseException | None = None
        self._lock = threading.RLock()

    def prepare(self) -> tuple[int, list[Work]]:
        """The gain, and boards that stop with `self.stop`."""
        raise NotImplementedError

    def improved(self, board: Work) -> None:
        """Told of each change, on the engine's thread. It may `halt`."""

    def run(self, report: Report, is_small: bool) -> None:
        """A small problem is opened on this thread, as that takes less than a tick."""

        def on_tick() -> None:
            if self.boards is None:
                report(self.stage, None, None)
            else:
                report(self.stage, self.value, self.bound)

        try:
            while is_small or self.call.time_left:
                distrusted = len(self._discredited)
                self._run_once(on_tick, is_small)
                if distrusted == len(self._discredited) or not self.call.time_left:
                    break
                # Old workers keep the old boards, so none takes a stopped slice for a whole one.
                with self._lock:
                    self.stop, self._done = Stop(self.call.interrupted), threading.Event()
                    self.boards = self._trusted_boards()
            on_tick()
        except KeyboardInterrupt:
            self.call.interrupted.set()
        finally:
            self.halt()
            for board in self.boards or ():  # so that memory need not wait for the collector
                board.on_change = _ignore

    def halt(self) -> None:
        self.stop.set()
        self._done.set()

    def claim(self) -> Claim:
        """The bound of the whole, from engines that no solution has contradicted."""
        with self._lock:
            claims = [board.claim for board in self._trusted_boards()]
        return combined(self.gain + sum(claim.bound for claim in claims), claims)

    def _trusted_boards(self) -> list[Work]:
        boards = self.boards or []
        for board in boards:
            if board.value > board.bound:
                self._discredit(board.refuted())
        if self._discredited:
            boards = [board.without(self._discredited, self.stop) for board in boards]
        # In the sum, a wrong bound could hide behind another board's gap.
        if any(board.value > board.bound for board in boards):
            raise Refuted("a solution beats the bound from counting")
        return boards

    def _run_once(self, on_tick: Callable[[], None], is_small: bool) -> None:
        stop, done = self.stop, self._done
        if is_small:
            self._open(stop)
            if stop or not self.call.time_left:
                return
            self._spawn(lambda: self._close(stop, done))
        else:
            self._spawn(lambda: self._open(stop), lambda: self._close(stop, done))
        while (left := self.call.time_left) and not done.wait(min(_TICK, left)):
            on_tick()
        if self._error is not None:
            raise self._error

    def _spawn(self, *steps: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                for step in steps:
                    step()
            except BaseException as error:
                self._error = error
                self.halt()

        # Not a daemon: ending the interpreter under a thread that is inside HiGHS would crash it.
        threading.Thread(target=guarded, name="copath", daemon=False).start()

    def _open(self, stop: Stop) -> None:
        gain, boards = self.prepare() if self.boards is None else (self.gain, self.boards)
        with self._lock:
            self._counted = {board: (board.value, board.bound) for board in boards}
            self.value = gain + sum(board.value for board in boards)
            self.bound = gain + sum(board.bound for board in boards)
            for board in boards:
                board.on_change = self._recount
                if self.goal is not None and not self._discredited:
                    board.least_useful = max(0, self.goal - (self.bound - board.bound))
            self.gain, self.boards = gain, boards
            self._halt_if_settled()
        for slot in self._trusted(self.schedule.opening):
            for board in boards:
                if not (stop or board.closed) and self.call.time_left:
                    sum(self._steps(slot, board))

    def _close(self, stop: Stop, done: threading.Event) -> None:
        boards = [board for board in self.boards or () if not (stop or board.closed)]
        slots, threads = self._trusted(self.schedule.slots), self.call.threads
        workers = min(threads, len(boards) * len(slots))
        if self.schedule.alone:
            workers = 1
            for board in boards:
                board.threads = threads
        scheduler = Scheduler(boards, slots, self._steps, self.call.deadline is not None)
        for _ in range(workers - 1):
            self._spawn(scheduler.work)
        scheduler.work()
        done.set()

    def _steps(self, slot: Slot[Work], board: Work) -> Iterator[float]:
        """The slices of one engine, each under its name. If it fails, the others go on."""
        steps = None
        while True:
            self.stage = slot.name
            before = engine_at_work.set(slot.name)
            try:
                steps = steps or slot.engine(board)
                effort = next(steps, None)
            except Exception as error:
                self._on_failure(slot, error)
                return
            finally:
                engine_at_work.reset(before)
            if effort is None:
                return
            yield effort

    def _trusted(self, slots: tuple[Slot[Work], ...]) -> list[Slot[Work]]:
        return [slot for slot in slots if slot.name not in self._discredited]

    def _recount(self, board: Work) -> None:
        with self._lock:
            if board not in self._counted:  # it was replaced when an engine was discredited
                return
            old_value, old_bound = self._counted[board]
            value, bound = self._counted[board] = board.value, board.bound
            if value > bound:
                self._discredit(board.refuted())
                return
            self.value += value - old_value
            self.bound += bound - old_bound
            self._halt_if_settled()
            if value > old_value:
                self.improved(board)

    def _halt_if_settled(self) -> None:
        decided = self.goal is not None and not self.value < self.goal <= self.bound
        if decided or self.value >= self.bound:
            self.halt()

    def _discredit(self, engines: set[str]) -> None:
        for engine in sorted(engines - self._discredited):
            if self.schedule.alone:
                raise Refuted(f"a solution beats a bound from the {engine} engine")
            self._discredited.add(engine)
            self.call.note(
                f"a solution beat a bound from the {engine} engine, so all its bounds were "
                "withdrawn; please report this fault"
            )
            self.halt()

    def _on_failure(self, slot: Slot[Work], error: Exception) -> None:
        if self.schedule.alone:
            raise error
        if isinstance(error, Refuted):
            with self._lock:
                self._discredit({slot.name})
            return
        cause = "ran out of memory" if isinstance(error, MemoryError) else f"failed ({error!r})"
        self.call.note(f"the {slot.name} engine {cause}; the others went on")


def _ignore(_board: object) -> None:
    pass
