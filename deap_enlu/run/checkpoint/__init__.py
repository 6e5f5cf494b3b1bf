"""A run on disk: the file, its formats, and reading it without the script that made it."""

from deap_enlu.run.checkpoint.resume import resume_from
from deap_enlu.run.checkpoint.writer import Checkpoint

__all__ = ["Checkpoint", "resume_from"]
