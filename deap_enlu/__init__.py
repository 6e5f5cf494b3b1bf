"""Fast, exact NSGA-II selection for DEAP."""
