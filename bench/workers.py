"""Time the heavy queries on one worker and on two: workers.py DATA. Run it from the project's root.

Two things cap the gain, and both are measured beside it. One worker keeps more than one core busy, since V8 compiles and
collects garbage in threads of its own. And a machine's cores may slow each other, which shows when two separate jobs run
at once, each held to a core. Holding a job to cores needs Linux's `taskset`.
"""

import argparse
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from compare import HERE, LONGEST, Run, best, geofan_sql, measure, table_flags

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


def on_cores(places: slice, command: list[Any]) -> list[Any]:
    cores = sorted(os.sched_getaffinity(0))[places]
    return ["taskset", "-c", ",".join(map(str, cores)), *command]


def run(command: list[Any]) -> Run:
    return measure(command, LONGEST) or sys.exit(f"no answer from {' '.join(map(str, command))}")


def slower_twin(command: list[Any]) -> Run:
    with ThreadPoolExecutor(2) as pool:
        twins = pool.map(run, [on_cores(slice(core, core + 1), command) for core in (0, 1)])
        return max(twins, key=lambda twin: twin.seconds)


def timings(command: list[Any], runs: int) -> list[Any]:
    """The best runs: on one worker, on two, on one worker held to a core, and of two such jobs at once."""
    one, two = ([*command, "--workers", workers] for workers in "12")
    # In turns, so that a slow minute of the machine falls on all.
    rounds = [[run(one), run(two), run(on_cores(slice(1), one)), slower_twin(one)] for _ in range(runs)]
    return [best(list(each)) for each in zip(*rounds)]


def peer_gain(data: Path, query: Path) -> str:
    engine = "sklearn" if "ST_DBSCAN" in query.read_text() else "sedonadb"
    command = [sys.executable, HERE / "peer.py", engine, data, query]
    one, two = (float(run(on_cores(slice(cores), command)).last_message) for cores in (1, 2))
    return f"{engine} {one / two:.2f}x"


def compare_workers(data: Path, prefixes: list[str], runs: int, with_peers: bool) -> None:
    idle = timings([*geofan_sql(), "SELECT 1"], 5)
    for prefix in prefixes:
        query = next((HERE / "queries").glob(f"{prefix}*.sql"))
        taken = timings([*geofan_sql(), "--file", query, *table_flags(data)], runs)
        one, two, held, twins = (job.seconds - start.seconds for job, start in zip(taken, idle))
        busy = (taken[0].cpu_seconds - idle[0].cpu_seconds) / one
        gains = [f"geofan {held / two:.2f}x", f"two separate jobs {2 * held / twins:.2f}x"]
        if with_peers:
            gains.append(peer_gain(data, query))
        print(
            f"{query.stem:22} {one / two:5.2f}x  one worker {one:.2f} s on {busy:.2f} cores, two {two:.2f} s"
            f" | two cores over one: {', '.join(gains)}",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", default="10,12,15", help="prefixes of query names")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--copies", type=Path, help="memory.py's folder of copies, to run on ten times the points")
    parser.add_argument("--peers", action="store_true", help="also time the peer once on one core and once on two")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if args.copies:
            link_longer_tables(args.data, args.copies, Path(folder))
        compare_workers(Path(folder) if args.copies else args.data, args.only.split(","), args.runs, args.peers)


if __name__ == "__main__":
    main()
