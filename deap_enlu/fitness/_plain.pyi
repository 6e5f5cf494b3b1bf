from deap_enlu.fitness.snapshot import FitnessSnapshot, Individual, Shape

def read(
    individual: Individual, position: int | None = None, shape: Shape | None = None
) -> FitnessSnapshot: ...
