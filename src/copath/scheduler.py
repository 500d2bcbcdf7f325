"""Shares threads among the engines of all open components."""

import heapq
import itertools
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from copath.stop import Stop


class Stoppable(Protocol):
    stop: Stop


Work = TypeVar("Work", bound=Stoppable)  # a `Task`, or the board of a marker order

# With no time limit, how long a search goes on once nothing is left that could prove a bound.
_PATIENCE = 5.0


@dataclass(frozen=True, slots=True)
class Slot(Generic[Work]):
    """An engine's place in a schedule. Efforts are in nominal seconds: see task.py."""

    name: str
    engine: Callable[[Work], Iterator[float]]
    after: float = 0.0  # it starts once each running engine has had this effort for each share
    share: float = 1.0
    endless: bool = False  # it never runs out of work, and cannot close a task alone


@dataclass(slots=True, eq=False)
class _Job(Generic[Work]):
    task: Work
    slot: Slot[Work]
    steps: Iterator[float] | None = None
    spent: float = 0.0


class Scheduler(Generic[Work]):
    """Always runs a slice of the job that has had the least effort for its share.

    `on_failure` is told when an engine raises. If it returns, the other engines go on.
    """

    def __init__(
        self,
        tasks: Sequence[Work],
        slots: Sequence[Slot[Work]],
        on_failure: Callable[[Slot[Work], Exception], None],
        time_limited: bool,
    ) -> None:
        self.stage = slots[0].name
        self._on_failure = on_failure
        self._time_limited = time_limited
        self._tickets = itertools.count()
        self._queue: list[tuple[float, int, _Job[Work]]] = []
        self._provers: Counter[Work] = Counter()
        self._running = 0
        self._changed = threading.Condition()
        for task, slot in itertools.product(tasks, slots):
            self._push(_Job(task, slot))
            self._provers[task] += not slot.endless

    def work(self) -> None:
        """Run jobs until none is left. Several threads may call this."""
        while job := self._take():
            unfinished = False
            try:
                unfinished = self._advance(job)
            finally:
                with self._changed:
                    self._running -= 1
                    if unfinished:
                        self._push(job)
                    else:
                        self._provers[job.task] -= not job.slot.endless
                    self._changed.notify_all()

    def _push(self, job: _Job[Work]) -> None:
        turn = job.slot.after + job.spent / job.slot.share
        heapq.heappush(self._queue, (turn, next(self._tickets), job))

    def _take(self) -> _Job[Work] | None:
        with self._changed:
            while self._queue or self._running:
                if not self._queue:
                    self._changed.wait()
                elif not (job := heapq.heappop(self._queue)[2]).task.stop:
                    self._running += 1
                    return job
        return None

    def _advance(self, job: _Job[Work]) -> bool:
        if not (self._time_limited or self._provers[job.task]) and job.spent > _PATIENCE:
            return False
        self.stage = job.slot.name
        try:
            job.steps = job.steps or job.slot.engine(job.task)
            effort = next(job.steps, None)
        except Exception as error:
            self._on_failure(job.slot, error)
            return False
        job.spent += effort or 0.0
        return effort is not None and not job.task.stop
