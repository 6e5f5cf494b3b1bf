"""`python -m deap_enlu PATH [--csv FILE] [--plot FILE]`: look at a live, dead or finished run."""

from __future__ import annotations

import argparse
import contextlib
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from deap_enlu.results import load_run, table
from deap_enlu.run import CheckpointError
from deap_enlu.run.checkpoint.frames import MAGIC


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="python -m deap_enlu",
        description="Print a run's progress, failures and front. No code is run from its "
        "checkpoint, and the run is not disturbed.",
    )
    parser.add_argument("path", type=Path, metavar="PATH", help="the checkpoint")
    parser.add_argument(
        "--csv", type=Path, metavar="FILE", help="write the members, then all other evaluations"
    )
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help="draw the front, as .png, .pdf or .svg"
    )
    options = parser.parse_args(argv)
    for output in filter(None, (options.csv, options.plot)):
        if _is_checkpoint(output):
            parser.error(f"{output} is a checkpoint, and would be overwritten")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")

    try:
        run = load_run(options.path)
        with contextlib.suppress(BrokenPipeError):
            print(run, flush=True)
        if options.csv:
            table.write_csv(run._findings, options.csv)
        if options.plot:
            os.environ.setdefault("MPLBACKEND", "agg")
            run.plot().savefig(options.plot, dpi=150)
    except (CheckpointError, ImportError, OSError, ValueError) as error:
        parser.exit(1, f"{parser.prog}: error: {error}\n")


def _is_checkpoint(path: Path) -> bool:
    with contextlib.suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(len(MAGIC)) == MAGIC
    return False


if __name__ == "__main__":
    main()
