import shutil
from pathlib import Path

import pytest

pytest.importorskip("pandas")

from deap_enlu.experiments import manifest, tables

DATA = Path(__file__).parents[2] / "data"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="the distribution has no data files")


@pytest.fixture
def copy(tmp_path):
    shutil.copy(DATA / "manifest.json", tmp_path)
    return Path(shutil.copy(DATA / "wall_time.csv", tmp_path))


def test_every_data_file_is_listed_and_whole():
    files = list(DATA.glob("*.csv"))
    assert set(manifest.read(DATA)) == {path.name for path in files}
    for path in files:
        manifest.verify(path)


@pytest.mark.parametrize(
    "damage", [lambda text: text[:-2], lambda text: text.replace("7", "8", 1), lambda text: ""]
)
def test_a_damaged_file_is_refused(copy, damage):
    copy.write_text(damage(copy.read_text()))
    with pytest.raises(ValueError, match=r"wall_time\.csv does not match its checksum"):
        tables.load("wall_time", copy.parent)


def test_windows_line_ends_are_no_damage(copy):
    copy.write_text(copy.read_text(), newline="\r\n")
    assert tables.load("wall_time", copy.parent).equals(tables.load("wall_time", DATA))


def test_a_file_without_a_checksum_loads_with_a_warning(copy):
    copy.with_name("manifest.json").unlink()
    with pytest.warns(UserWarning, match="is not checked"):
        assert len(tables.load("wall_time", copy.parent)) > 0
