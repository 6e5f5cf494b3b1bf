"""The checksum of each data file, and the versions that made it, in `manifest.json` beside it."""

import hashlib
import json
import platform
import warnings
from importlib import metadata
from pathlib import Path
from typing import Any

NAME = "manifest.json"
FORMAT = 1
PACKAGES = ("deap-enlu", "deap", "numpy", "moocore", "pymoo")


def record(path: Path, note: str = "") -> None:
    """Store a file's checksum as it is now, and the versions that are running."""
    entry = {"sha256": _checksum(path), "made_with": running_versions()}
    if note:
        entry["note"] = note
    files = dict(sorted((read(path.parent) | {path.name: entry}).items()))
    draft = path.with_name(f".{NAME}")
    draft.write_text(json.dumps({"format": FORMAT, "files": files}, indent=2) + "\n", "utf-8")
    draft.replace(path.with_name(NAME))


def verify(path: Path) -> None:
    """Raise a ValueError if a file differs from its checksum, and warn if it has none."""
    found, entry = _checksum(path), read(path.parent).get(path.name)
    if entry is None:
        warnings.warn(f"{path} is not checked, because {NAME} does not list it", stacklevel=3)
    elif entry["sha256"] != found:
        raise ValueError(
            f"{path} does not match its checksum in {NAME}, so it was damaged or edited. "
            "Restore it from git, or compute it again with python -m deap_enlu.experiments."
        )


def read(directory: Path) -> dict[str, dict[str, Any]]:
    """The entry of each file, by its name. A directory without a manifest has no entries."""
    path = directory / NAME
    if not path.exists():
        return {}
    try:
        stored = json.loads(path.read_text("utf-8"))
        found, files = stored["format"], stored["files"]
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(f"{path} is damaged ({error!r}); restore it from git") from error
    if found != FORMAT:
        raise ValueError(f"{path} has format {found}, and this version reads format {FORMAT}")
    return files


def running_versions() -> dict[str, str]:
    """The versions of Python, the platform and the installed packages that affect the data."""
    versions = {"python": platform.python_version(), "platform": platform.platform()}
    for package in PACKAGES:
        try:
            versions[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            versions[package] = "not installed"
    return versions


def _checksum(path: Path) -> str:
    """Line ends count as "\\n", since git may check the files out with "\\r\\n" on Windows."""
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()
