"""The ways in which a run makes its offspring."""
