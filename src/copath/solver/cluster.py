"""What a Dask cluster needs beyond an executor: Dask waits for ever where it should fail.

A worker that cannot unpickle a task dies, and one that joins late gets tasks before it can be
asked what it has installed. So a call travels as bytes, which the task itself opens.
"""

import pickle
from collections.abc import Callable
from concurrent.futures import CancelledError, Executor, Future, wait
from functools import partial
from pkgutil import resolve_name
from typing import Any, TypeVar

from copath.errors import InputError

Result = TypeVar("Result")

_TICK = 0.1
# A machine that lacks copath can run only what the standard library has.
_VERSION = partial(resolve_name, "copath:__version__")


class Cluster:
    """For any other executor, this does no more than submit and wait."""

    def __init__(self, executor: Executor) -> None:
        is_dask = "distributed" in type(executor).__module__
        self._executor = executor
        self._client: Any = getattr(executor, "_client", None) if is_dask else None
        self._check_workers()

    @property
    def is_lost(self) -> bool:
        return bool(self._client) and self._client.status != "running"

    def size(self) -> int:
        """Executors have no public size. This only sets how far ahead the graphs are read."""
        if self._client:
            return max(8, int(sum(self._client.nthreads().values())))
        return getattr(self._executor, "_max_workers", None) or 16

    def submit(self, call: Callable[[], Result]) -> Future[Result]:
        if not self._client:
            return self._executor.submit(call)
        import cloudpickle  # comes with Dask, and carries labels of classes that have no module

        sealed = _RunsWhenLoaded(_run_on_worker, _VERSION(), cloudpickle.dumps(call))
        return self._executor.submit(pickle.loads, pickle.dumps(sealed))

    def result(self, future: Future[Result]) -> Result:
        while not wait([future], _TICK).done:
            if self.is_lost:
                raise CancelledError("lost the connection to the Dask scheduler")
        try:
            return future.result()
        except (ImportError, AttributeError):
            self._check_workers()
            raise

    def _check_workers(self) -> None:
        if not self._client:
            return
        ours = _VERSION()
        for worker, theirs in self._client.run(_VERSION, on_error="return").items():
            has_left = isinstance(theirs, OSError)
            if theirs != ours and not has_left:
                found = (
                    f"has copath {theirs}" if isinstance(theirs, str) else "cannot import copath"
                )
                raise InputError(f"the Dask worker {worker} {found}; install copath {ours} on it")


class _RunsWhenLoaded:
    def __init__(self, function: Callable[..., object], *arguments: object) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Callable[..., object], tuple[object, ...]]:
        return self._call


def _run_on_worker(version: str, call: bytes) -> object:
    if _VERSION() != version:
        raise ImportError(f"a worker has copath {_VERSION()}, not {version}")
    return pickle.loads(call)()
