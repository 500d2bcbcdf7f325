"""Imports point one way, also those inside functions and the engines that are loaded by name."""

import ast

from command import ROOT

PACKAGE = ROOT / "src" / "copath"

# From the top down. A module belongs to the longest name that it starts with, and may import
# from that same part and from later lines.
LAYERS = [
    "__main__",
    "cli",
    "plots",
    "outputs",
    "__init__",
    "many markers paper",
    "solving",
    "run",
    "schedule",
    "paper.algorithm",  # an engine, kept beside the rest of the paper
    "engines paper.branching",
    "scheduler supervisor task",
    "formats verification",
    "demands inputs reduce",
    "graph instance memory options solution stop weights",
    "_native arrays errors",
]
DEPTH = {part: depth for depth, line in enumerate(LAYERS) for part in line.split()}


def part_of(module):
    parts = [part for part in DEPTH if f"{module}.".startswith(f"{part}.")]
    assert parts, f"{module} has no place in LAYERS"
    return max(parts, key=len)


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        match node:
            case ast.Import(names):
                yield from (alias.name for alias in names)
            case ast.ImportFrom(module, names, level):
                assert not level, f"{path} has a relative import"
                yield from (f"{module}.{alias.name}" for alias in names)
            case ast.Call(ast.Name("_late"), [ast.Constant(module), *_]):
                yield f"copath.{module}"


def test_imports_point_down():
    pairs = {
        (".".join(path.relative_to(PACKAGE).with_suffix("").parts), name.removeprefix("copath."))
        for path in PACKAGE.rglob("*.py")
        for name in imported_by(path)
        if name.startswith("copath.")
    }
    assert ("solving", "run.Run") in pairs
    for module, name in sorted(pairs):
        user, used = part_of(module), part_of(name.replace("__version__", "__init__"))
        assert user == used or DEPTH[user] < DEPTH[used], f"{module} imports {name}"
