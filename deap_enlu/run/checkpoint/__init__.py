"""Saving a run as it goes, and bringing it back."""
