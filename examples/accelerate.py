"""Run a DEAP script as it is, and then under `--accelerate`: `python accelerate.py [SCRIPT ARGS]`.

The script must seed its random numbers, or the two runs cannot print the same.
"""

import os
import subprocess
import sys
import time
from pathlib import Path


def run(*arguments):
    print("$ python", *arguments, flush=True)
    start = time.perf_counter()
    done = subprocess.run([sys.executable, *arguments], stdout=subprocess.PIPE, text=True)
    seconds = time.perf_counter() - start
    print(f"{done.stdout}({seconds:.2f} s)\n")
    if done.returncode:
        sys.exit(done.returncode)
    return done.stdout, seconds


script = sys.argv[1:] or [os.path.relpath(Path(__file__).with_name("plain_deap.py"))]
plain, plain_seconds = run(*script)
fast, fast_seconds = run("-m", "deap_enlu", "--accelerate", *script)
if fast != plain:
    sys.exit("The two runs printed different results.")
print(f"The same output, {plain_seconds / fast_seconds:.1f} times as fast.")
