"""Pickles whose individuals come back in the classes of the script that loads them."""

from __future__ import annotations

import contextlib
import enum
import io
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from deap import creator, gp

from deap_enlu.errors import CheckpointError, describe
from deap_enlu.genomes import pickling

if TYPE_CHECKING:
    from deap_enlu.run.run import Run

_Key = tuple[str, str]
_FROM_PARTS = "run", "from parts"


class Missing:
    """Stands for a value of a `Choice` in format 3, if the script no longer has it."""

    def __init__(self, *arguments: Any) -> None:
        pass

    def __setstate__(self, state: Any) -> None:
        pass


class Classes:
    def __init__(self, run: Run) -> None:
        self._is_problem, genomes = run.problem is not None, run.genomes
        try:
            definitions = [] if self._is_problem else pickling.definitions_in(run.first)
        except Exception as error:
            raise CheckpointError(f"individuals cannot be saved: {describe(error)}") from error
        # Of two namesakes the later one wins.
        known = [*pickling.ephemeral_classes(), *pickling.creator_classes().values(), *definitions]
        self._known = {key: definition for definition in known if (key := _key(definition))}
        self._known[_FROM_PARTS] = genomes.from_parts
        # A design is saved by its labels, and not with the objects that they stand for.
        in_parts = {type(genomes.example): lambda each: (_from_parts, genomes.parts(each))}
        self._reducers = in_parts if self._is_problem else None

    def dumps(self, obj: Any) -> bytes:
        try:
            return pickling.dumps(obj, self._key_of, self._reducers)
        except Exception as error:
            raise CheckpointError(f"the run cannot be saved: {describe(error)}") from error

    def loads(self, data: bytes, path: Path) -> Any:
        try:
            return pickling.loads(data, self._look_up)
        except Exception as error:
            if self._is_problem:
                with contextlib.suppress(Exception):
                    return _Lenient(data, self._look_up).load()
            raise CheckpointError(
                f"cannot load the checkpoint {path}: {describe(error)}"
            ) from error

    def _key_of(self, definition: Any) -> _Key | None:
        key = _FROM_PARTS if definition is _from_parts else _key(definition)
        if key is None or key in self._known or _in_script(key) is definition:
            return key
        return None

    def _look_up(self, key: _Key) -> Any:
        definition = self._known.get(key) or _in_script(key)
        if definition is None:
            raise LookupError(f"it needs {'.'.join(key)}, which this program does not define")
        return definition


class _Lenient(pickling.Unpickler):
    """Gives `Missing` for what the script no longer defines, and for members of enumerations."""

    def __init__(self, data: bytes, look_up: Any) -> None:
        super().__init__(io.BytesIO(data))
        self.look_up = partial(self._found_by, look_up)

    def find_class(self, module: str, name: str) -> Any:
        found = self._found_by(super().find_class, module, name)
        return (lambda owner, name: getattr(owner, name, Missing)) if found is getattr else found

    def _found_by(self, find: Any, *key: Any) -> Any:
        with contextlib.suppress(AttributeError, ImportError, LookupError):
            return Missing if isinstance(found := find(*key), enum.EnumMeta) else found
        return Missing


def _from_parts() -> None:
    """Stand for the `Genomes.from_parts` of the run that loads the pickle."""


def _key(definition: Any) -> _Key | None:
    """Name a class or function that would otherwise be saved by value, and come back a copy."""
    if isinstance(definition, creator.MetaCreator):
        return "creator", definition.__name__
    if isinstance(definition, gp.MetaEphemeral):
        return "ephemeral", definition.__name__
    module, name = definition.__module__, definition.__qualname__
    if module == "__main__" and "<" not in name:
        return module, name
    if isinstance(definition, type) and "<locals>" in name:
        return module, name
    return None


def _in_script(key: _Key) -> Any:
    found: Any = sys.modules["__main__"] if key[0] == "__main__" else None
    for part in key[1].split("."):
        found = getattr(found, part, None)
    return found
