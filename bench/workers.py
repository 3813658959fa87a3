"""Time the heavy queries on one worker and on two: workers.py DATA. Run it from the project's root.

One worker keeps more than one core busy, since V8 compiles and collects garbage in threads of its own. On two cores, no
second worker can gain more than 2 over that number.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from compare import HERE, LONGEST, best, geofan_sql, measure, table_flags

TIMES = 10


def link_longer_tables(data: Path, copies: Path, folder: Path) -> None:
    """The same tables, but with the trips ten times over and the pickups that memory.py wrote."""
    for path in data.iterdir():
        if path.stem not in ("trip", "pickup"):
            (folder / path.name).symlink_to(path.resolve())
    (folder / "pickup").symlink_to((copies / "pickup").resolve())
    (folder / "trip").mkdir()
    for turn in range(TIMES):
        (folder / "trip" / f"{turn}.parquet").symlink_to((data / "trip.parquet").resolve())


def compare_workers(data: Path, prefixes: list[str], runs: int) -> None:
    idle = best([measure([*geofan_sql(), "SELECT 1"], 60) for _ in range(5)])
    for prefix in prefixes:
        query = next((HERE / "queries").glob(f"{prefix}*.sql"))
        command = [*geofan_sql(), "--file", query, *table_flags(data), "--workers"]
        # In turns, so that a slow minute of the machine falls on both.
        rounds = [[measure([*command, workers], LONGEST) for workers in "12"] for _ in range(runs)]
        one, two = (best(list(each)) for each in zip(*rounds))
        if not (idle and one and two):
            sys.exit(f"{query.stem} gave no answer")
        alone, shared = one.seconds - idle.seconds, two.seconds - idle.seconds
        busy = (one.cpu_seconds - idle.cpu_seconds) / alone
        print(
            f"{query.stem:22} {alone / shared:5.2f}x  one worker {alone:.2f} s on {busy:.2f} cores, two {shared:.2f} s",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", default="10,12,15", help="prefixes of query names")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--copies", type=Path, help="memory.py's folder of copies, to run on ten times the points")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if args.copies:
            link_longer_tables(args.data, args.copies, Path(folder))
        compare_workers(Path(folder) if args.copies else args.data, args.only.split(","), args.runs)


if __name__ == "__main__":
    main()
