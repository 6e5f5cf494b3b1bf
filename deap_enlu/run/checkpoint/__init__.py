"""A run on disk: the file, its formats, and reading it without the script that made it."""

from deap_enlu.run.checkpoint.keeper import Checkpoint

__all__ = ["Checkpoint"]
