"""Shares threads among the engines of all open components."""

import heapq
import itertools
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from copath.task import Engine, Task

# With no time limit, how long a search goes on once nothing is left that could prove a bound.
_PATIENCE = 5.0


@dataclass(frozen=True, slots=True)
class Slot:
    """An engine's place in a schedule. Efforts are in nominal seconds: see task.py."""

    name: str
    engine: Engine
    after: float = 0.0  # it starts once each running engine has had this effort for each share
    share: float = 1.0
    endless: bool = False  # it never runs out of work, and cannot close a task alone


@dataclass(slots=True, eq=False)
class _Job:
    task: Task
    slot: Slot
    steps: Iterator[float] | None = None
    spent: float = 0.0


class Scheduler:
    """Always runs a slice of the job that has had the least effort for its share.

    `on_failure` is told when an engine raises. If it returns, the other engines go on.
    """

    def __init__(
        self,
        tasks: Sequence[Task],
        slots: Sequence[Slot],
        on_failure: Callable[[Slot, Exception], None],
        time_limited: bool,
    ) -> None:
        self.stage = slots[0].name
        self._on_failure = on_failure
        self._time_limited = time_limited
        self._tickets = itertools.count()
        self._queue: list[tuple[float, int, _Job]] = []
        self._provers: Counter[Task] = Counter()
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

    def _push(self, job: _Job) -> None:
        turn = job.slot.after + job.spent / job.slot.share
        heapq.heappush(self._queue, (turn, next(self._tickets), job))

    def _take(self) -> _Job | None:
        with self._changed:
            while self._queue or self._running:
                if not self._queue:
                    self._changed.wait()
                elif not (job := heapq.heappop(self._queue)[2]).task.stop:
                    self._running += 1
                    return job
        return None

    def _advance(self, job: _Job) -> bool:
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
