"""Read each file that a folder's table lists, and compare its vertices and edges with the table.

    python benchmarks/check_sizes.py FOLDER...

The table is FOLDER/expected.tsv or FOLDER/answers.tsv, with the columns file, vertices and edges.
Each file is read under its own name and again without an extension.
"""

import argparse
import shutil
import tempfile
from pathlib import Path

from common import read_table
from copath import InputError
from copath.formats import read


def size_of(path: Path, verbose: bool = False) -> tuple[int, int] | str:
    try:
        graph = read(path)
    except InputError as error:
        return str(error)
    if verbose:
        print(path.name, graph, *graph.notes, sep="\n    ")
    return len(graph.labels), len(graph.edges)


def check(folder: Path, scratch: Path, verbose: bool) -> bool:
    table = next(
        path for name in ("expected", "answers") if (path := folder / f"{name}.tsv").exists()
    )
    rows = read_table(table)
    right = 0
    for row in rows:
        expected = int(row["vertices"]), int(row["edges"])
        named = size_of(folder / row["file"], verbose)
        unnamed = size_of(shutil.copyfile(folder / row["file"], scratch / "graph"))
        if named == unnamed == expected:
            right += 1
        else:
            print(f"{row['file']}: expected {expected}, got {named}; without its name, {unnamed}")
    print(f"{table}: {right} of {len(rows)} right")
    return right == len(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--notes", action="store_true", help="print what each reader assumed")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        results = [check(folder, Path(scratch), arguments.notes) for folder in arguments.folders]
    raise SystemExit(not all(results))


if __name__ == "__main__":
    main()
