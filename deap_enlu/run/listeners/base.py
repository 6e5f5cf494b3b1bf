"""`Listener`: how the logbook, the hall of fame and the checkpoint follow a run."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from deap_enlu.run.optimizer import Trial


class Listener:
    """Override the events that you need. The optimizer calls only those.

    A resumed run gets `set_state` with the last snapshot, and then `held`, `finishing`, `told` and
    `failed` again for each trial since. So state that is to outlive the process may change only in
    those, and in events that a snapshot follows: `started`, `amended`, `rebuilt` and `changed`.
    """

    per_generation = False
    """Whether to skip `told` for an offspring, unless it completes a population's worth."""

    def started(self) -> None:
        """A new run has its first members: those of the first population that had a fitness."""

    def asked(self, trial: Trial) -> None:
        """A trial is being handed out."""

    def held(self, trial: Trial) -> None:
        """A trial is about to become pending. An error prevents that."""

    def finishing(self, trial: Trial) -> None:
        """A result or a failure is about to take effect. An error prevents that."""

    def told(self, trial: Trial, left: int | None) -> None:
        """A result has joined. `left` is the trial number of the member that left, if one did."""

    def failed(self, trial: Trial) -> None:
        """A failure has been counted."""

    def interrupted(self, trial: Trial) -> None:
        """A trial has finished, but `told` or `failed` may not have reached this listener."""

    def failures_undone(self) -> None:
        """The latest failures were not the fault of their individuals. `changed` follows."""

    def changed(self) -> None:
        """The run has changed in another way, as when failures were undone."""

    def amended(self, trial: Trial) -> None:
        """A result has new `values`, or an `error` if it was withdrawn. `rebuilt` follows."""

    def rebuilt(self, results: dict[int, Any], outdated: list[Any]) -> None:
        """The members were chosen anew from these individuals, by trial. `changed` follows.

        Any copy of the `outdated` individuals has a fitness that no longer holds.
        """

    def get_state(self) -> dict[str, Any]:
        """Return what a checkpoint is to keep. The keys are part of its format."""
        return {}

    def set_state(self, saved: dict[str, Any]) -> None:
        """Take back what `get_state` gave. `saved` has the keys of all listeners."""
