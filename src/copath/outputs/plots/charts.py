"""The charts beside a heat map: the numbers along the paths, and the paths' sizes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter, StrMethodFormatter

from copath.outputs.plots.canvas import COLOURS
from copath.outputs.plots.scene import Scene, brief, is_wide, many

_MOST_BARS = 800


def chart_steps(axes: Axes, scene: Scene) -> None:
    """A bar for each kept edge, between the columns of its ends, in the colour of its path."""
    tails, values = scene.steps[:, 0], scene.step_values
    name = f"{scene.kind} of each\nkept {scene.edge}"
    if (run := -(-len(values) // _MOST_BARS)) > 1:
        firsts = np.arange(0, len(values), run)
        tails = tails[firsts]
        values = np.add.reduceat(values, firsts) / np.diff(firsts, append=len(values))
        name = f"mean {scene.kind}\nof {run:,} kept {scene.edge}s"
    colours = np.array(COLOURS)[scene.path_of[tails] % len(COLOURS)]
    width = float(np.clip(300 * run / scene.n, 0.6, 12))
    is_log = scene.kind == "weight" and is_wide(values)
    floor = values[values > 0].min() / 2 if is_log else 0
    x = np.minimum(scene.rank[tails] + 1.5, scene.n + 0.3)
    tops = values.clip(floor) if is_log else values
    axes.vlines(x, floor, tops, colours.tolist(), lw=width, clip_on=False)
    axes.set(xlim=(0.5, scene.n + 0.5), xticks=[], ylabel=name)
    axes.set_yscale("log" if is_log else "linear")
    axes.set_ylim(bottom=floor if is_log else min(0, values.min()))
    axes.set_xlabel("a colour for each path" * (len(scene.sizes) > 1))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: brief(value)))
    axes.yaxis.set_minor_formatter(NullFormatter())


def chart_sizes(axes: Axes, scene: Scene) -> None:
    """The vertices on paths of 1, 2-3, 4-7, ... vertices, with the number of those paths."""
    classes = np.log2(scene.sizes).astype(np.int64)
    shown = np.arange(classes.min(), classes.max() + 1)
    names = [f"{2**c:,} to {2 ** (c + 1) - 1:,}" if c else "1" for c in shown.tolist()]
    bars = axes.barh(names, np.bincount(classes, scene.sizes)[shown], color=COLOURS[0])
    counts = np.bincount(classes)[shown].tolist()
    axes.bar_label(bars, [many(count, "path") * bool(count) for count in counts], padding=3, size=8)
    axes.margins(x=0.4)
    axes.tick_params(labelsize=8)
    axes.xaxis.set_major_locator(MaxNLocator(3, integer=True))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.set_title("paths, by their vertices", size=10)
    axes.set(xlabel="vertices on such paths")
