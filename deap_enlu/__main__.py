"""The command line.

`python -m deap_enlu --accelerate SCRIPT [ARGS]` runs a DEAP script faster.
`python -m deap_enlu PATH [--csv FILE] [--plot FILE]` looks at a live, dead or finished run.
"""

from __future__ import annotations

import contextlib
import io
import os
import sys
from collections.abc import Sequence

from deap_enlu import launcher


def main(argv: Sequence[str] | None = None) -> None:
    arguments = list(sys.argv[1:] if argv is None else argv)
    if arguments[:1] == ["--accelerate"]:
        launcher.launch(arguments[1:])
    else:
        _report(arguments)


def _report(argv: list[str]) -> None:
    # Imported here, because `--accelerate` must leave the first imports to the script.
    import argparse
    from pathlib import Path

    from deap_enlu.results import load_run, table
    from deap_enlu.run import CheckpointError

    parser = argparse.ArgumentParser(
        prog="python -m deap_enlu",
        usage=f"%(prog)s PATH [--csv FILE] [--plot FILE]\n       {launcher.USAGE}",
        epilog="With --accelerate, it runs a DEAP script instead: the same run, sooner.",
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


def _is_checkpoint(path: os.PathLike[str]) -> bool:
    from deap_enlu.records.file.frames import MAGIC

    with contextlib.suppress(OSError):
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return file.read(len(MAGIC)) == MAGIC
    return False


if __name__ == "__main__":
    main()
