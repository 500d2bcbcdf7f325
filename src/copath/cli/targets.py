"""The files that a command is to write: checked before the work, and given time after it."""

import os
from collections.abc import Collection, Sequence

from copath.errors import InputError
from copath.formats.files import check_target
from copath.outputs.plots.canvas import check_plot


def check_targets(
    inputs: Sequence[str | None],
    suffixes: Collection[str],
    output: str | None,
    plot: str | None,
    certificate: str | None = None,
) -> None:
    """`suffixes` are those that `output` may have."""
    if output is not None:
        check_target(output, suffixes, inputs)
    if plot is not None:
        check_plot(plot, inputs)
    if certificate is not None:
        check_target(certificate, None, inputs)
        if os.path.realpath(certificate) in map(os.path.realpath, filter(None, (output, plot))):
            raise InputError(f"{certificate} is named for two outputs; give each its own file")


def time_to_solve(limit: float | None, writing_seconds: float) -> float | None:
    """The time limit covers writing too, but the solver always gets a tenth of it."""
    return limit and max(limit / 10, limit - writing_seconds)
