"""Regenerate the CSV files of the paper's experiments. A stopped command resumes when run again."""

import argparse
import pkgutil
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from deap_enlu.experiments.added import adding
from deap_enlu.experiments.grids import COUNTED, experiments
from deap_enlu.experiments.runner import run


def main(argv: Sequence[str] | None = None) -> int:
    names = list(experiments(quick=True))
    parser = argparse.ArgumentParser(prog="python -m deap_enlu.experiments", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(names)}; default all")
    parser.add_argument("--quick", action="store_true", help="small grids, written to DIR/quick")
    parser.add_argument("--output", type=Path, default="data", metavar="DIR", help="default: data")
    parser.add_argument("--workers", type=int, metavar="N", help="default: one per core")
    parser.add_argument(
        "--add",
        metavar="MODULE:FUNCTION",
        help="count only this sort, and add its rows to the files in DIR under its name",
    )
    options = parser.parse_args(argv)
    for name in options.names:
        if name not in names:
            parser.error(f"unknown experiment {name!r}; choose from {', '.join(names)}")
    if options.workers is not None and options.workers < 1:
        parser.error(f"--workers must be at least 1, not {options.workers}")

    grids = experiments(options.quick)
    directory = options.output / "quick" if options.quick else options.output
    try:
        if options.add:
            sort, method = _imported(options.add), options.add.rpartition(":")[2]
            chosen = {
                k: adding(grids, k, method, sort, directory) for k in options.names or COUNTED
            }
        else:
            chosen = {name: grids[name] for name in options.names or names}
        run(chosen, directory, options.workers)
    except KeyboardInterrupt:
        print("stopped; run the same command again to resume", file=sys.stderr)
        return 130
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


def _imported(name: str) -> Any:
    try:
        return pkgutil.resolve_name(name)
    except (AttributeError, ImportError) as error:
        raise ValueError(f"cannot import the sort {name}: {error}") from None


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that no worker is left behind
    sys.exit(main())
