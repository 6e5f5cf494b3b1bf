"""Unedited scripts, plain and under `--accelerate`: `python -m tests.benchmarks.scripts`.

They are the multi-objective examples of DEAP's source distribution, which pip fetches into
`output`, and our own in `styles`. A time is the CPU time of the whole process, imports included.
The gain without imports takes off what `-X importtime` reports.
The ceiling is the gain if DEAP took no time at all; `script_probe` says how that is sampled.
"""

import argparse
import os
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
from importlib.metadata import version
from pathlib import Path

from tests.benchmarks.workloads import print_table, ratio

HERE = Path(__file__).resolve().parent
# Left out: ga/mo_rhv.py, which fails on DEAP 1.4.4 itself, and the two ga/evoknn scripts, which
# spend 99% of their 40 seconds in `evaluate`.
DEAPS = "ga/nsga2 ga/nsga3 ga/knapsack ga/kursawefct ga/xkcd ga/evosn es/cma_mo"


def deaps_examples():
    name, output = f"deap-{version('deap')}", Path("output").resolve()
    if not (output / name).exists():
        wanted = ["--no-deps", "--no-binary=deap", f"--dest={output}", name.replace("-", "==")]
        subprocess.run([sys.executable, "-m", "pip", "download", "--quiet", *wanted], check=True)
        with tarfile.open(output / f"{name}.tar.gz") as archive:
            archive.extractall(output, filter="data")
    return [output / name / "examples" / f"{script}.py" for script in DEAPS.split()]


def run(script, probe, *options, **variables):
    """What the script prints without addresses, its CPU seconds, and those of its imports."""
    paths = os.pathsep.join(filter(None, [str(probe), os.environ.get("PYTHONPATH")]))
    variables |= {"PYTHONPATH": paths, "PYTHONHASHSEED": "0", "MPLBACKEND": "agg"}
    variables |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *options, script.name],
        cwd=script.parent,
        env=os.environ | variables,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise SystemExit(f"{script.name} failed:\n{done.stderr}")
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    imports = sum(map(int, re.findall(r"^import time: +(\d+)", done.stderr, re.MULTILINE))) / 1e6
    return re.sub(r" at 0x\w+", "", done.stdout), seconds, imports


def measure(script, probe, rounds):
    """Seconds in plain DEAP, of the script's own code, and under `--accelerate`.

    The last number is the gain without the imports.
    """
    plain, fast, own, plain_rest, fast_rest = [], [], [], [], []
    for _ in range(rounds):
        expected, seconds, imports = run(script, probe, DEAP_SECONDS_FILE=str(probe / "seconds"))
        plain.append(seconds)
        plain_rest.append(seconds - imports)
        own.append(seconds - float((probe / "seconds").read_text()))
        printed, seconds, imports = run(script, probe, "-m", "deap_enlu", "--accelerate")
        fast.append(seconds)
        fast_rest.append(seconds - imports)
        if printed != expected or not printed:
            raise SystemExit(f"--accelerate changed what {script.name} prints")
    return min(plain), min(own), min(fast), min(plain_rest) / min(fast_rest)


def main(names, rounds):
    ours = [*sorted(HERE.glob("styles/*.py")), HERE.parents[1] / "examples/plain_deap.py"]
    rows, gains = [], []
    with tempfile.TemporaryDirectory() as probe:
        shutil.copy(HERE / "script_probe.py", Path(probe, "sitecustomize.py"))
        run(ours[0], probe, "-c", "import deap_enlu; deap_enlu.accelerate()")  # writes bytecode
        for script in deaps_examples() + ours:
            if names and script.stem not in names:
                continue
            plain, own, fast, loop = measure(script, Path(probe), rounds)
            gains += [plain / fast] if own < plain / 5 else []
            name = f"`{script.name}`" if script in ours else f"DEAP's `{script.name}`"
            seconds = [f"{each:.2f}" for each in (plain, own, fast)]
            gain = f"**{ratio(plain / fast)}**"
            rows.append([name, *seconds, gain, ratio(plain / own), ratio(loop)])
    header = ["script", "DEAP", "own code alone", "`--accelerate`", "gain", "ceiling"]
    header.append("gain without imports")
    print_table("Unedited scripts, seconds", header, rows)
    if gains:
        print(
            f"\nThe {len(gains)} scripts whose own code takes under a fifth of their time gain at "
            f"least {ratio(min(gains))}, and {ratio(statistics.geometric_mean(gains))} in the "
            "geometric mean."
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="such as nsga2 or bits; by default, all")
    parser.add_argument("--rounds", type=int, default=1)
    main(**vars(parser.parse_args()))
