"""Compute grids on all cores, and write their CSV files."""

import csv
import signal
from collections.abc import Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

from tqdm import tqdm

from deap_enlu.experiments import manifest
from deap_enlu.experiments.cells import Cell, Experiment, Row
from deap_enlu.experiments.journal import Journal

BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed} spent, {remaining} left in all"
RESUMED = "Resumed from an earlier command, whose versions may have been different."


def run(experiments: Mapping[str, Experiment], directory: Path, workers: int | None = None) -> None:
    """Write ``NAME.csv`` for each experiment, as soon as its cells are done.

    Finished cells are kept in ``directory/.progress`` until every file is written, so the same call
    resumes after a stop. A file is replaced whole or not at all. Its checksum and the versions
    that made it go into the directory's manifest.
    """
    manifest.read(directory)  # if it is damaged, say so before hours of work
    cells = {
        (cell.kind.name, cell.key): cell for each in experiments.values() for cell in each.cells
    }
    journal = Journal(directory / ".progress", {kind for kind, _ in cells})
    total = sum(cell.seconds for cell in cells.values())
    done = sum(cell.seconds for cell in cells.values() if cell in journal)
    resumed = {name for name, each in experiments.items() if any(c in journal for c in each.cells)}
    pool = ProcessPoolExecutor(workers, initializer=_restore_default_signals)
    try:
        with tqdm(total=total, initial=done, bar_format=BAR, smoothing=0, mininterval=1) as bar:
            for name, experiment in experiments.items():
                bar.set_description_str(name)
                missing = [cell for cell in experiment.cells if cell not in journal]
                for cell, result in _results(pool, missing):
                    journal.record(cell, result)
                    bar.update(min(cell.seconds, total - bar.n))
                rows = [
                    r for cell in experiment.cells for r in experiment.rows(cell, journal[cell])
                ]
                path = directory / f"{name}.csv"
                _write(path, rows)
                manifest.record(path, note=RESUMED if name in resumed else "")
                bar.write(f"wrote {path}: {len(rows):,} rows")
    finally:
        pool.shutdown(cancel_futures=True)
    journal.delete()


def _results(pool: ProcessPoolExecutor, cells: list[Cell]) -> Iterator[tuple[Cell, Row]]:
    """Each cell with its result, as they finish. Those that read the clock have the pool alone."""
    together = [cell for cell in cells if not cell.kind.timed]
    for batch in [together, *([cell] for cell in cells if cell.kind.timed)]:
        futures = {pool.submit(cell.kind.compute, **cell.arguments): cell for cell in batch}
        for future in as_completed(futures):
            yield futures[future], future.result()


def _restore_default_signals() -> None:
    """Ctrl-C reaches the workers too, and only the parent should answer it."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _write(path: Path, rows: list[Row]) -> None:
    draft = path.parent / ".progress" / path.name
    with draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(rows[0])
        for row in rows:
            writer.writerow(f"{x:.5g}" if isinstance(x, float) else x for x in row.values())
    draft.replace(path)
