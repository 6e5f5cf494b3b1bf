# What the twins in sorting.py and toolbox.py need compiled, and the twin of `selSPEA2`.

cdef Unpatched LOG_SORT = Unpatched(EMO, "isDominated median sortNDHelperA sortNDHelperB splitA splitB sweepA sweepB")
cdef Unpatched QUICKSELECT = Unpatched(EMO, "_randomizedSelect _randomizedPartition _partition")


def read_costs(individuals, k, bint log):
    """The negated `wvalues` as the bytes of doubles, if one of DEAP's sorts would rank by them.

    The log sort looks only at `wvalues`, and needs two objectives. It may recurse without end on an
    infinity, but whenever it returns, its fronts are the true ones.
    """
    if not (is_plain_sequence(individuals) and read_count(k) > 0) or (log and not LOG_SORT.holds()):
        return None
    cdef Objectives table = Objectives()
    for individual in individuals:
        fitness = fitness_of(individual)
        if not ((log or is_sorted_by_wvalues(fitness)) and table.append(fitness)):
            return None
    if table.all_bits & NOT_A_NUMBER or table.m < (2 if log else 1):
        return None
    cdef size_t i
    for i in range(table.numbers.size()):
        table.numbers[i] = -table.numbers[i]
    return (<char*>table.numbers.data())[:table.numbers.size() * sizeof(double)]


cdef inline bint is_sorted_by_wvalues(object fitness) except -1:
    return traits_of(fitness).compares_plainly and has_deaps_dominates(fitness)


def is_ordinary(individuals, k):
    """Whether all are feasible, with moderate doubles, so that `deap_enlu.selNSGA2` is DEAP's."""
    if not (type(individuals) is list and read_count(k) > 0 and LOG_SORT.holds()):
        return False
    cdef Weights weights = None
    cdef Py_ssize_t i
    checked = None  # a class without constraints, of which one instance has passed
    try:
        for i in range(len(<list>individuals)):
            fitness = (<list>individuals)[i].fitness
            if type(fitness) is not checked:
                weights = plain_weights(fitness)
                if weights is None or not (are_moderate(weights.numbers, weights.m) and has_deaps_methods(fitness)):
                    return False
                checked = type(fitness) if traits_of(fitness).compares_plainly else None
            if not are_moderate(fitness.wvalues, weights.m):
                return False
    except AttributeError:
        return False
    return weights is not None and weights.m > 1


cdef inline bint has_deaps_methods(object fitness) except -1:
    """A `ConstrainedFitness` has no hash, so DEAP can sort it only by `wvalues`, in the log sort."""
    return is_sorted_by_wvalues(fitness) or (type(fitness).__hash__ is None and traits_of(fitness).has_plain_values)


cdef inline bint are_moderate(object numbers, size_t m) except -1:
    """Whether it is a tuple of `m` numbers that are neither extreme nor of single precision."""
    if type(numbers) is not tuple or <size_t>Py_SIZE(numbers) != m:
        return False
    cdef PyObject* number
    cdef double value = 0
    cdef size_t j
    for j in range(m):
        number = PyTuple_GET_ITEM(numbers, j)
        if size_bits(float_value(number)) if is_float(number) else read_objective(number, &value) & ~(NUMPY | ROUNDS):
            return False
    return True


def assignCrowdingDist(individuals):
    """The twin of `deap.tools.emo.assignCrowdingDist`."""
    cdef Objectives table = Objectives()
    cdef list fitnesses = read_values(individuals, table)
    if not fitnesses or table.all_bits & NOT_A_NUMBER:
        return ORIGINAL["assignCrowdingDist"](individuals)
    cdef vector[Distance] distances = crowding_distances(table.numbers, table.bits, NUMPY, table.m)
    cdef size_t i
    for i in range(distances.size()):
        fitnesses[i].crowding_dist = FLOAT64(distances[i].value) if distances[i].numpy else <object>distances[i].value


cdef list read_values(object individuals, Objectives table):
    """Fills the table with `values`, and returns the fitnesses; or None, if DEAP must read them."""
    if not is_plain_sequence(individuals):
        return None
    cdef list fitnesses = [fitness_of(individual) for individual in individuals]
    for fitness in fitnesses:
        if not table.append_values(fitness):
            return None
    return None if table.numpy_may_raise() else fitnesses


def selSPEA2(individuals, k):
    """The twin of `deap.tools.selSPEA2`."""
    cdef Objectives values = Objectives(), gains = Objectives()
    cdef Py_ssize_t count = read_count(k)
    cdef list fitnesses = read_values(individuals, values)
    if not (fitnesses and count > 0 and uses_twister(EMO) and RANDOM["randint"] is RANDINT and QUICKSELECT.holds()):
        return ORIGINAL["selSPEA2"](individuals, k)
    for fitness in fitnesses:
        if not (has_deaps_dominates(fitness) and gains.append(fitness)):
            return ORIGINAL["selSPEA2"](individuals, k)

    cdef vector[double] raw = raw_fitnesses(gains.numbers, gains.m), density
    cdef vector[int] best
    cdef size_t i
    for i in range(raw.size()):
        if raw[i] == 0:
            best.push_back(i)
    if best.size() > <size_t>count:
        best = truncate_archive(values.numbers, values.m, best, count)
    cdef list chosen = best
    if len(chosen) < count:
        density = densities(values.numbers, values.m, twister[0])
        # Python sorts them, because the order of NaN depends on the algorithm.
        others = sorted([(raw[i] + density[i], i) for i in range(raw.size()) if raw[i] != 0])
        chosen += [position for _, position in others[:count - len(chosen)]]
    return [individuals[position] for position in chosen]
