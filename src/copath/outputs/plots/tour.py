"""A tour, or paths, on the coordinates that the file gives."""

import numpy as np

from copath.arrays import Integers, Reals
from copath.outputs.plots.canvas import COLOURS
from copath.outputs.plots.scene import Scene
from copath.outputs.plots.strokes import draw_paths, draw_vertices, plane

_KM_PER_RADIAN = 6378.388  # TSPLIB's Earth
_ROUNDING_KM = 1.1


def plot_tour(path: str, scene: Scene, points: Reals) -> None:
    lines, step_of = points[scene.steps], np.arange(len(scene.steps))
    if _crosses_date_line(lines, scene.step_values):
        points, lines, step_of = _unrolled(points, scene)
    extent = np.ptp(points, axis=0) if scene.n else np.ones(2)
    width = float(np.clip(25 / np.sqrt(scene.n + 1), 0.6, 2))
    with plane(path, scene, extent, 8 if scene.n <= 1000 else 11) as axes:
        draw_paths(axes, scene, lines, np.full(len(lines), width), step_of)
        draw_vertices(axes, scene, points, (2.6 * width) ** 2, may_hold_names=False)
        if len(scene.sizes) != 1:
            return
        # Among thousands of points, the ends and the closing edge would not be found.
        ends = [("first", "o", scene.rank.argmin()), ("last", "s", scene.rank.argmax())]
        for name, marker, vertex in ends[:1] if scene.solution.closed else ends:
            (ring,) = axes.plot(*points[vertex], marker, label=f"{name} vertex", zorder=5)
            ring.set(ms=10, mfc="none", mec=COLOURS[1], mew=1.5)


def _crosses_date_line(lines: Reals, lengths: Reals) -> bool:
    """The coordinates are longitude and latitude if the lengths are those of great circles."""
    if not (np.ptp(lines[..., 0], axis=1) > 180).any():
        return False
    (x, next_x), (y, next_y) = np.radians(lines).T
    cosine = np.sin(y) * np.sin(next_y) + np.cos(y) * np.cos(next_y) * np.cos(next_x - x)
    arcs = _KM_PER_RADIAN * np.arccos(cosine.clip(-1, 1))
    return bool((np.abs(lengths - arcs) < _ROUNDING_KM).all())


def _unrolled(points: Reals, scene: Scene) -> tuple[Reals, Reals, Integers]:
    """The globe, cut open where the longitudes leave the widest gap: points, lines, and the step
    of each line. A step over the cut is two lines, one to each side of the map."""
    longitudes = np.sort(points[:, 0] % 360)
    gaps = np.diff(longitudes, append=longitudes[0] + 360)
    cut = longitudes[gaps.argmax()] + gaps.max() / 2
    points = np.column_stack([(points[:, 0] - cut) % 360, points[:, 1]])

    lines = points[scene.steps]
    over = np.flatnonzero(np.ptp(lines[..., 0], axis=1) > 180)
    (x, next_x), (y, next_y) = lines[over].T
    side = np.where(x > next_x, 360, 0)  # by which the step leaves
    share = np.abs(side - x) / (360 - np.abs(next_x - x))
    height = y + share * (next_y - y)
    arrivals = lines[over]
    lines[over, 1] = np.column_stack([side, height])
    arrivals[:, 0] = np.column_stack([360 - side, height])
    return points, np.concatenate([lines, arrivals]), np.append(np.arange(len(lines)), over)
