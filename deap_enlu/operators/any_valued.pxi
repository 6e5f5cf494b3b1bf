# The operators whose time goes to drawing. They reach the chosen genes as Python does, so they
# serve any genome, and fail where DEAP's would.


def cxUniform(ind1, ind2, indpb):
    """Swap each gene of two individuals in place with probability `indpb`, and return both.

    The result, the errors and the state of `random` are those of DEAP's function of this name.
    """
    cdef Number chance
    cdef Py_ssize_t i
    if not (uses_twister(CROSSOVER) and read_number(<PyObject*>indpb, &chance)):
        return ORIGINAL["cxUniform"](ind1, ind2, indpb)
    for i in range(min(len(ind1), len(ind2))):
        if twister.uniform() < chance.value:
            place = <object>i
            theirs, ours = ind2[place], ind1[place]
            ind1[place] = theirs
            ind2[place] = ours
    return ind1, ind2


def mutFlipBit(individual, indpb):
    """Negate each gene in place with probability `indpb`, and return the individual in a tuple.

    The result, the errors and the state of `random` are those of DEAP's function of this name.
    """
    cdef Number chance
    cdef Py_ssize_t i
    if not (uses_twister(MUTATION) and read_number(<PyObject*>indpb, &chance)):
        return ORIGINAL["mutFlipBit"](individual, indpb)
    for i in range(len(individual)):
        if twister.uniform() < chance.value:
            place = <object>i
            kind = type(individual[place])
            individual[place] = kind(not individual[place])
    return (individual,)


def mutGaussian(individual, mu, sigma, indpb):
    """Add normal noise to an individual in place, and return it in a tuple.

    Each gene changes with probability `indpb`. The noise has the mean `mu` and the standard
    deviation `sigma`; each is a number, or a sequence with one for each gene.

    The result, the errors and the state of `random` are those of DEAP's function of this name.
    """
    cdef Number chance
    cdef Py_ssize_t i, size = len(individual)
    cdef Genes unused
    cdef PyObject* means = <PyObject*>mu
    cdef PyObject* deviations = <PyObject*>sigma
    if not (
        NORMALS_AGREE
        and uses_twister(MUTATION)
        and RANDOM["gauss"] is GAUSS
        and read_number(<PyObject*>indpb, &chance)
        and view_bound(&means, size, &unused)
        and view_bound(&deviations, size, &unused)
    ):
        return ORIGINAL["mutGaussian"](individual, mu, sigma, indpb)
    for i in range(size):
        if twister.uniform() < chance.value:
            place = <object>i
            gene = individual[place]
            step = PyNumber_Add(setting_at(mu, place), PyNumber_Multiply(normal(), setting_at(sigma, place)))
            individual[place] = PyNumber_InPlaceAdd(gene, step)
    return (individual,)


cdef inline object setting_at(object setting, object place):
    return setting if isinstance(setting, (float, int)) or type(setting) is INT64 else setting[place]


def mutShuffleIndexes(individual, indpb):
    """The twin of `deap.tools.mutShuffleIndexes`."""
    cdef Number chance
    cdef Py_ssize_t i, j, size = len(individual)
    if not (can_draw_places(size, MUTATION) and read_number(<PyObject*>indpb, &chance)):
        return ORIGINAL["mutShuffleIndexes"](individual, indpb)
    for i in range(size):
        if twister.uniform() < chance.value:
            j = twister.below(size - 1)
            here, there = <object>i, <object>(j + (j >= i))
            moved, gene = individual[there], individual[here]
            individual[here] = moved
            individual[there] = gene
    return (individual,)


def mutUniformInt(individual, low, up, indpb):
    """The twin of `deap.tools.mutUniformInt`."""
    cdef Number chance
    cdef Py_ssize_t i, size = len(individual)
    if not (
        uses_twister(MUTATION)
        and RANDOM["randint"] is RANDINT
        and read_number(<PyObject*>indpb, &chance)
        and is_integer_bound(low, size)
        and is_integer_bound(up, size)
    ):
        return ORIGINAL["mutUniformInt"](individual, low, up, indpb)
    for i in range(size):
        if twister.uniform() < chance.value:
            place = <object>i
            individual[place] = randint(setting_at(low, place), setting_at(up, place))
    return (individual,)


cdef inline bint is_integer_bound(object bound, Py_ssize_t size) except -1:
    cls = type(bound)
    return cls is int or cls is INT64 or ((cls is list or cls is tuple) and len(bound) >= size)
