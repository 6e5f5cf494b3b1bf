# The operators whose time goes to drawing. They reach the chosen genes as Python does, so they
# serve any genome, and fail where DEAP's would.


def cxUniform(ind1, ind2, indpb):
    """The twin of `deap.tools.cxUniform`."""
    cdef Number chance
    cdef Py_ssize_t i
    if not (uses_twister(CROSSOVER) and read_number(<PyObject*>indpb, &chance)):
        return tools.crossover.cxUniform(ind1, ind2, indpb)
    for i in range(min(len(ind1), len(ind2))):
        if twister.uniform() < chance.value:
            place = <object>i
            theirs, ours = ind2[place], ind1[place]
            ind1[place] = theirs
            ind2[place] = ours
    return ind1, ind2


def mutFlipBit(individual, indpb):
    """The twin of `deap.tools.mutFlipBit`."""
    cdef Number chance
    cdef Py_ssize_t i
    if not (uses_twister(MUTATION) and read_number(<PyObject*>indpb, &chance)):
        return tools.mutation.mutFlipBit(individual, indpb)
    for i in range(len(individual)):
        if twister.uniform() < chance.value:
            place = <object>i
            kind = type(individual[place])
            individual[place] = kind(not individual[place])
    return (individual,)


def mutGaussian(individual, mu, sigma, indpb):
    """The twin of `deap.tools.mutGaussian`."""
    cdef Number chance
    cdef Py_ssize_t i, size = len(individual)
    cdef Genes unused
    cdef PyObject* means = <PyObject*>mu
    cdef PyObject* deviations = <PyObject*>sigma
    if not (
        uses_twister(MUTATION)
        and RANDOM["gauss"] is GAUSS
        and read_number(<PyObject*>indpb, &chance)
        and view_bound(&means, size, &unused)
        and view_bound(&deviations, size, &unused)
    ):
        return tools.mutation.mutGaussian(individual, mu, sigma, indpb)
    for i in range(size):
        if twister.uniform() < chance.value:
            place = <object>i
            gene = individual[place]
            gene += setting_at(mu, place) + <object>normal() * setting_at(sigma, place)
            individual[place] = gene
    return (individual,)


cdef inline object setting_at(object setting, object place):
    return setting if isinstance(setting, (float, int)) else setting[place]
