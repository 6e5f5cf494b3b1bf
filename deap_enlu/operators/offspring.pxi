cdef dict ALGORITHMS = vars(algorithms)


def varOr(population, toolbox, lambda_, cxpb, mutpb):
    """The twin of `deap.algorithms.varOr`, whose own time goes to `random.sample` and `choice`."""
    cdef Number crossing_chance, mutating_chance
    cdef Py_ssize_t made, first, second, count = read_count(lambda_)
    if not (
        can_choose(population, ALGORITHMS)
        and RANDOM["sample"] is SAMPLE
        and len(population) > 1
        and count >= 0
        and read_number(<PyObject*>cxpb, &crossing_chance)
        and read_number(<PyObject*>mutpb, &mutating_chance)
        and crossing_chance.value + mutating_chance.value <= 1
    ):
        return ORIGINAL["varOr"](population, toolbox, lambda_, cxpb, mutpb)
    cdef list offspring = []
    cdef double drawn
    for made in range(count):
        allow_interrupt(made)
        drawn = twister.uniform()
        if drawn >= crossing_chance.value + mutating_chance.value and drawn >= crossing_chance.value:
            offspring.append(choice(population))
            continue
        if drawn < crossing_chance.value:
            sample_two(len(population), &first, &second)
            mother, father = population[first], population[second]
            mother, father = toolbox.clone(mother), toolbox.clone(father)
            child, father = toolbox.mate(mother, father)
        else:
            child = toolbox.clone(choice(population))
            child, = toolbox.mutate(child)
        del child.fitness.values
        offspring.append(child)
    return offspring
