"""Run every benchmark, each in a process of its own. The output is Markdown."""

import platform
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import deap_enlu

Path("output").mkdir(exist_ok=True)
names = "deap", "moocore", "pygmo", "pymoo", "pymoors"
peers = ", ".join(f"{name} {version(name)}" for name in names)
print(
    f"Python {platform.python_version()}, kernel {deap_enlu.active_kernel()}, {peers}", flush=True
)
for command in [
    "scripts --rounds 3",
    "whole_run",
    "peers",
    "deep",
    "baselines",
    "large output/scaling.png",
    "memory",
    "loop",
    "workers",
    "halloffame",
    "hypervolume",
    "directions",
    "auto",
    "quality",
    "repeats",
    "design_time",
    "records",
    "noise",
    "designs beam hazards",
    "stopping",
]:
    subprocess.run([sys.executable, "-m", *f"tests.benchmarks.{command}".split()], check=True)
