"""What is on record of a run: the `Ledger` of its trials, in memory or in a file."""
