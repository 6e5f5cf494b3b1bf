"""Compile every module for another platform: `cross.py SUFFIX COMPILER [ARGUMENTS ...]`.

Run it in a copy of the sources. Each result lies beside its source, and ends in SUFFIX.
"""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import setup


def compile_one(extension):
    suffix, *command = sys.argv[1:]
    split = command.index("--") if "--" in command else len(command)  # libraries come after it
    output = extension.name.replace(".", "/") + suffix
    arguments = [*setup.GNU_FLAGS, "-I.", *extension.sources, "-o", output]
    subprocess.run([*command[:split], *arguments, *command[split + 1 :]], check=True)


if __name__ == "__main__":
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        print(f"compiled {len(list(pool.map(compile_one, setup.extensions())))} modules")
