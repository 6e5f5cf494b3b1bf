"""The results of finished cells, kept on disk so that a stopped command resumes."""

import json
from pathlib import Path

from deap_enlu.experiments.cells import Cell, Row

VERSION = 2  # raise it when a cell's result changes, so that older journals are not reused


class Journal:
    """One file per kind of cell, and in it one line of JSON per cell."""

    def __init__(self, directory: Path, kinds: set[str]) -> None:
        directory.mkdir(parents=True, exist_ok=True)
        self._paths = {kind: directory / f"{kind}.v{VERSION}.jsonl" for kind in kinds}
        self._results = {kind: _read(path) for kind, path in self._paths.items()}

    def __contains__(self, cell: Cell) -> bool:
        return cell.key in self._results[cell.kind.name]

    def __getitem__(self, cell: Cell) -> Row:
        return self._results[cell.kind.name][cell.key]

    def record(self, cell: Cell, result: Row) -> None:
        # The line break comes first, to end whatever a killed command left half written.
        with self._paths[cell.kind.name].open("a", encoding="utf-8") as file:
            file.write("\n" + json.dumps([cell.key, result]))
        self._results[cell.kind.name][cell.key] = result

    def delete(self) -> None:
        """Remove the files of these kinds, those of older versions too."""
        for kind, path in self._paths.items():
            for version in path.parent.glob(f"{kind}.v*.jsonl"):
                version.unlink()


def _read(path: Path) -> dict[str, Row]:
    results = {}
    for line in path.read_text(encoding="utf-8").splitlines() if path.exists() else ():
        try:
            key, result = json.loads(line)
        except ValueError:
            continue  # half written; the cell is computed again
        results[key] = result
    return results
