"""Run the Python samples of some pages, each page as one script, in the current directory.

`python ../../tests/docs/samples.py ../tutorials/*.md`, in docs/images, redraws their pictures.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path


def samples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def run(page, folder):
    """Run a page's samples in a folder, and return what they print."""
    script = folder / "samples.py"
    script.write_text("\n\n".join(samples(page)), "utf-8")
    done = subprocess.run([sys.executable, script], cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"the samples of {page} failed:\n{done.stderr}")
    return done.stdout


if __name__ == "__main__":
    for page in map(Path, sys.argv[1:]):
        with tempfile.TemporaryDirectory() as folder:
            print(f"-- {page.name}\n{run(page, Path(folder))}", end="")
            for picture in Path(folder).glob("*.png"):
                Path(picture.name).write_bytes(picture.read_bytes())
