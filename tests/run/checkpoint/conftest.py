import pytest

from deap_enlu.records.file import writer as checkpoint_file
from deap_enlu.run.checkpoint import checkpoint as writer


@pytest.fixture
def file(tmp_path):
    return tmp_path / "run"


@pytest.fixture
def rare_snapshots(monkeypatch):
    monkeypatch.setattr(writer, "_INTERVAL", 1e9)
    monkeypatch.setattr(checkpoint_file, "_SHORT_TAIL", 1e9)
