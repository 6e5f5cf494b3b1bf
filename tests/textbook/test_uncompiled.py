"""The sources alone, with no extension module and no Cython, give the same fronts and counts."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

from deap_enlu import textbook

SCRIPT = """
import numpy as np
result = []
for sort in textbook.SORTS.values():
    points = textbook.Points(np.random.default_rng(0).integers(0, 6, (80, 3)))
    result.append([sort(points), points.comparisons, points.pairs])
"""


def test_same_fronts_and_counts(tmp_path):
    (tmp_path / "textbook").mkdir()
    for source in Path(textbook.__file__).parent.glob("*.py"):
        shutil.copy(source, tmp_path / "textbook")
    prelude = "import sys, json; sys.modules['cython'] = sys.modules['Cython'] = None\n"
    code = f"{prelude}import textbook\n{SCRIPT}\nprint(json.dumps(result))"
    output = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path)
    here = {"textbook": textbook}
    exec(SCRIPT, here)
    assert json.loads(output) == here["result"]
