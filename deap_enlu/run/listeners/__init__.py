"""The parts of a run that follow its trials, such as the logbook and the hall of fame."""
