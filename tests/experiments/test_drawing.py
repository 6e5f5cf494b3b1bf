from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("matplotlib")
pytest.importorskip("pandas")

from PIL import Image

from deap_enlu.experiments import drawing, figures, pictures, tables

ROOT = Path(__file__).parents[2]
needs_data = pytest.mark.skipif(
    not (ROOT / "data").is_dir(), reason="the distribution has no data files"
)

PLOTS = {
    "line": lambda ax, x, y, z: ax.plot(x, y) + ax.plot(x, z),
    "band": lambda ax, x, y, z: ax.fill_between(x, y, z),
    "error bars": lambda ax, x, y, z: ax.errorbar(x, y, z),
    "scatter": lambda ax, x, y, z: [ax.scatter(x, y), ax.scatter(x, z)],
    "bars": lambda ax, x, y, z: ax.bar(x, y, bottom=z),
    "space": lambda ax, x, y, z: ax.plot(x, y, z),
}


@pytest.mark.parametrize("kind", PLOTS)
def test_the_checksum_notices_each_coordinate_but_not_its_last_bit(kind):
    figure = drawing.new_figure("", (2, 2))
    ax = figure.add_subplot(projection="3d" if kind == "space" else None)

    def checksum(points):
        for artist in [*ax.lines, *ax.collections, *ax.patches]:
            artist.remove()
        PLOTS[kind](ax, *points)
        return drawing.checksum(figure)

    points = np.array([[1, 2], [3e-6, 7e10], [5e-6, 8e10]])
    checksums = {checksum(points)}
    assert checksum(points * (1 + 2e-16)) in checksums
    for place in np.ndindex(points.shape):
        moved = points.copy()
        moved[place] += min(1, moved[place] / 1e4)
        checksums.add(checksum(moved))
    assert len(checksums) == 1 + points.size


@needs_data
def test_the_ratios_of_figure_13_are_taken_run_by_run(capsys):
    table = tables.load("dtlz_generational", ROOT / "data").query("m == 3")
    figure = figures.problem_ratios(table, "")
    assert drawing.checksum(figure) in capsys.readouterr().out
    drawn = {bars.get_label(): bars.lines[0].get_ydata() for bars in figure.axes[0].containers}
    counts = table.query("problem == 'DTLZ2'").groupby("method")["comparisons"].agg(list)
    assert drawn["ENS-SS"][1] == np.median(np.divide(counts["ens-ss"], counts["enlu"]))


@needs_data
def test_the_manuals_pictures_show_the_data_as_it_is():
    for name, figure in pictures.main_figures(ROOT / "data").items():
        with Image.open(ROOT / "docs/images" / name) as image:
            stored = image.info["Comment"]
        assert stored == drawing.checksum(figure), "run python -m deap_enlu.experiments.pictures"


def test_the_pictures_command_names_a_missing_file(tmp_path, capsys):
    with pytest.raises(SystemExit):
        pictures.main(["--data", str(tmp_path), "--output", str(tmp_path / "images")])
    assert "cloud_size.csv" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
