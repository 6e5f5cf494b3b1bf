"""Matching a caller's rows with what a run has on record, so that none counts twice."""

from __future__ import annotations

import logging
import reprlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from deap_enlu.problem.sheet import Line, Sheet
from deap_enlu.records.ledger import Ledger
from deap_enlu.records.record import COMPLETE, FAILED, WITHDRAWN, Record
from deap_enlu.records.summary import judged
from deap_enlu.space.cells import are_alike
from deap_enlu.space.definition import Definition
from deap_enlu.space.space import Place

_log = logging.getLogger("deap_enlu")


class Entry(NamedTuple):
    """A row that has been read."""

    line: Line
    place: Place
    trial: int | None = None  # the pending trial that it belongs to
    objection: str | None = None  # to a row of `first`, unless the run has it from earlier

    @property
    def is_finished(self) -> bool:
        return bool(self.line.outputs) or self.line.error is not None


def read_first(first: Any, problem: Definition) -> list[Entry]:
    """Read the argument `first`: a DataFrame, or dicts."""
    if hasattr(first, "itertuples"):
        return _entries(Sheet.of_frame(problem, first, has_trials=False), problem)
    if hasattr(first, "keys") or not isinstance(first, Iterable) or isinstance(first, str):
        raise TypeError(f"first must be a list of dicts or a DataFrame, not {reprlib.repr(first)}")
    entries, of_results = [], {*problem.goals.outputs, "error"} - {*problem.space.names}
    for position, row in enumerate(first):
        where = f"first[{position}]"
        try:
            headings = list(row.keys()) if hasattr(row, "keys") else []
            if of_results.intersection(headings):
                sheet = Sheet(problem, headings, [(where, [row[key] for key in headings])], False)
                entries += _entries(sheet, problem)
            else:
                entries.append(
                    Entry(Line(where, None, {}, {}, {}, None, None), problem.space.allowed(row))
                )
        except (TypeError, ValueError) as error:
            raise type(error)(f"{where}: {error}".replace(f"{where}: {where}", where)) from None
    return entries


def _entries(sheet: Sheet, problem: Definition) -> list[Entry]:
    entries = []
    for line in sheet.lines():
        entry = Entry(line, problem.space.locate(sheet.genes(line, any_choice=True)))
        try:
            sheet.genes(line)
            if entry.place.miss and not entry.is_finished:
                raise ValueError(f"{line.where}: {problem.space.objection(entry.place.genes)}")
        except ValueError as error:
            entry = entry._replace(objection=str(error))
        entries.append(entry)
    return entries


class Campaign:
    """What a run has: its records, and the designs that are still `open`, by trial or otherwise."""

    def __init__(
        self, problem: Definition, ledger: Ledger, open_designs: Mapping[Any, Any]
    ) -> None:
        self._problem, self._open = problem, dict(open_designs)
        self._records = {record.trial: record for record in ledger}
        self._by_design: dict[Any, list[Record]] = defaultdict(list)  # those without a row so far
        for record in self._records.values():
            self._by_design[record.tried[-1] if record.tried else None].append(record)
        known = [each.genes for each in self._records.values()]
        known += [each.plain_genes for each in self._open.values()]
        self.completed: list[Record] = []  # records to which `first` has added an output
        self._known = {_rounded(genes): genes for genes in known}

    def new_in_first(self, entries: list[Entry]) -> list[Entry]:
        """Return the rows that the run lacks. A result of an open design has that one's key."""
        entries = [entry._replace(place=self._known_place(entry.place)) for entry in entries]
        results = [each for each in entries if each.is_finished and not self._claim(each, True)]
        results = list(map(self._with_open_design, results))
        unlisted = [
            r.trial for rs in self._by_design.values() for r in rs if r.trial < 0 and r.values
        ]
        if results and unlisted:
            _log.warning(
                "first has new results, and lacks the past trials %s, which stay on record. If you "
                "have corrected their rows, withdraw those trials",
                reprlib.repr(unlisted),
            )
        left = (record for records in self._by_design.values() for record in records)
        had = Counter(each for record in left for each in set(record.tried))
        had.update(design.fingerprint for design in self._open.values())
        designs = []
        for entry in (each for each in entries if not each.is_finished):
            had[entry.place.fingerprint] -= 1
            if had[entry.place.fingerprint] < 0:
                designs.append(entry)
        for entry in results + designs:
            if entry.objection and entry.trial is None:
                raise ValueError(entry.objection)
        return results + designs

    def new_in_sheet(self, sheet: Sheet) -> list[Entry]:
        """Return the rows that say something new. An error in any row is raised first."""
        lines, space = list(sheet.lines()), self._problem.space
        entries, seen = [], dict[int, Entry]()
        for line in (line for line in lines if line.trial is not None):
            assert line.trial is not None
            design, record = self._open.pop(line.trial, None), self._records.get(line.trial)
            if line.trial in seen:
                earlier = seen[line.trial]
                if line[3:] != earlier.line[3:] or repr(
                    sheet.genes(line, earlier.place.genes)
                ) != repr(earlier.place.genes):
                    raise ValueError(
                        f"{line.where} differs from {earlier.line.where}: for a replicate, leave "
                        "the trial empty"
                    )
                continue
            if design is None and record is None:
                raise ValueError(f"{line.where}: this run has no such trial")
            asked = design.plain_genes if record is None or design is not None else record.genes
            entry = seen[line.trial] = Entry(
                line, space.locate(sheet.genes(line, asked)), line.trial
            )
            if design is not None:
                entries.append(entry)
            elif record is not None:
                self._pass_over(entry, record)
        for line in (line for line in lines if line.trial is None):
            entry = Entry(line, self._known_place(space.locate(sheet.genes(line))))
            if not (entry.is_finished and self._claim(entry)):
                entries.append(self._with_open_design(entry))
        return entries

    def _pass_over(self, entry: Entry, record: Record) -> None:
        """Raise unless a row agrees with the record of its trial."""
        moved = entry.place.fingerprint not in record.tried
        if entry.is_finished and (moved or not self._agrees(entry, record)):
            raise ValueError(
                f"{entry.line.where} differs from its record, which has {record.genes} and "
                f"{record.cause or record.values}: use `correct` or `withdraw` to change a result"
            )
        others = self._by_design[record.tried[-1] if record.tried else None]
        others[:] = [each for each in others if each is not record]

    def _with_open_design(self, entry: Entry) -> Entry:
        same = (n for n, each in self._open.items() if each.fingerprint == entry.place.fingerprint)
        self._open.pop(key := next(same, None), None)
        return entry._replace(trial=key)

    def _claim(self, entry: Entry, completes: bool = False) -> bool:
        """Tell whether a row is on record. A record stands for one row, so replicates count."""
        records = self._by_design[entry.place.fingerprint]
        for index, record in enumerate(records):
            added = {n: x for n, x in entry.line.outputs.items() if n not in record.extras}
            added = {n: x for n, x in added.items() if n not in self._problem.goals.objectives}
            if completes and added and record.values:  # an output that has a limit only now
                record = record._replace(extras=record.extras | added)
            if self._agrees(entry, record):
                if record is not records.pop(index):
                    self.completed.append(judged(self._problem, record))
                return True
        return False

    def _agrees(self, entry: Entry, record: Record) -> bool:
        """Tell whether a row has a record's result, as it is now or was before a correction."""
        goals, outputs = self._problem.goals, entry.line.outputs
        if entry.line.error is not None:
            return any(each["error"] is not None for each in [record.outcome(), *record.replaced])
        found = [outputs[name] for name in goals.objectives]
        now = record.values and dict(
            zip(goals.outputs, goals.outputs_of(record.values, record.extras), strict=True)
        )
        if now and all(are_alike(now[name], value) for name, value in outputs.items()):
            return True
        former = [
            e for e in record.replaced if e["values"] and all(map(are_alike, e["values"], found))
        ]
        if record.values and all(map(are_alike, record.values, found)):  # only a limit can tell
            excesses = goals.excesses(goals.outputs_of(found, outputs))
            violation = self._problem.violation(entry.place.miss, excesses)
            former = [each for each in former if are_alike(each["violation"], violation)]
        return bool(former)

    def _known_place(self, place: Place) -> Place:
        """Give a design back the digits that a spreadsheet has lost, if the run knows it."""
        known = self._known.setdefault(_rounded(place.genes), place.genes)
        if known is place.genes or not all(are_alike(v, place.genes[k]) for k, v in known.items()):
            return place
        return self._problem.space.locate(known)

    def past_result(self, entry: Entry) -> Record:
        line, place, objectives = entry.line, entry.place, self._problem.goals.objectives
        limited = {name: value for name, value in line.outputs.items() if name not in objectives}
        record = Record(
            -1, COMPLETE, place.genes, extras=limited | line.extras, seconds=line.seconds
        )
        if line.error is None:
            return judged(
                self._problem, record._replace(values=[line.outputs[n] for n in objectives])
            )
        state = WITHDRAWN if line.error == WITHDRAWN else FAILED
        return record._replace(
            state=state, error=line.error, cause=line.error, tried=[place.fingerprint]
        )


def _rounded(genes: Mapping[str, Any]) -> tuple[Any, ...]:
    return tuple(
        (k, f"{v:.10g}" if type(v) is float else repr(v)) for k, v in sorted(genes.items())
    )
