# The operators that calculate. Each first works out all its changes, and applies them only if
# every number was in range. Otherwise it undoes its draws, and DEAP's function does the whole call.

cdef Spread crossing, mutating


def cxSimulatedBinaryBounded(ind1, ind2, eta, low, up):
    """Cross two real-valued individuals in place by simulated binary crossover, and return both.

    A larger `eta` keeps the children closer to their parents. `low` and `up` bound the genes; each
    is a number, or a sequence with one for each gene.

    The result, the errors and the state of `random` are those of DEAP's function of this name. It
    is fast on lists of floats, arrays of type "d" or "f" and NumPy's `float64`, within the bounds.
    """
    if simulated_binary(ind1, ind2, eta, low, up, True):
        return ind1, ind2
    return ORIGINAL["cxSimulatedBinaryBounded"](ind1, ind2, eta, low, up)


def make_first_child(ind1, ind2, dict settings):
    """Turn `ind1` into the first child of that crossover, and leave `ind2` as it is.

    Returns False, and changes nothing, if it meets a gene outside the bounds or other unusual input.
    """
    if len(settings) == 3 and "eta" in settings and "low" in settings and "up" in settings:
        return simulated_binary(ind1, ind2, settings["eta"], settings["low"], settings["up"], False)
    return False


cdef bint simulated_binary(ind1, ind2, eta, low, up, bint both) except -1:
    cdef Genes a, b
    cdef UndoableDraws draws
    cdef vector[Change] changes
    if view_two(ind1, ind2, &a, &b) and uses_twister(CROSSOVER) and read_eta(eta, crossing):
        draws.begin(twister)
        if cross_bounded(&a, &b, <PyObject*>low, <PyObject*>up, both, draws, changes):
            apply(changes)
            return True
        draws.undo()
    return False


def mutPolynomialBounded(individual, eta, low, up, indpb):
    """Mutate a real-valued individual in place by polynomial mutation, and return it in a tuple.

    Each gene changes with probability `indpb`. A larger `eta` makes the steps smaller. `low` and
    `up` bound the genes; each is a number, or a sequence with one for each gene.

    The result, the errors and the state of `random` are those of DEAP's function of this name. It
    is fast on lists of floats, arrays of type "d" or "f" and NumPy's `float64`, within the bounds.
    """
    cdef Genes genes
    cdef Number chance
    cdef UndoableDraws draws
    cdef vector[Change] changes
    if (
        view_one(individual, &genes)
        and uses_twister(MUTATION)
        and read_eta(eta, mutating)
        and read_number(<PyObject*>indpb, &chance)
    ):
        draws.begin(twister)
        if mutate_bounded(&genes, <PyObject*>low, <PyObject*>up, chance.value, draws, changes):
            apply(changes)
            return (individual,)
        draws.undo()
    return ORIGINAL["mutPolynomialBounded"](individual, eta, low, up, indpb)


def cxBlend(ind1, ind2, alpha):
    """Blend two real-valued individuals in place, and return both.

    A child's gene lies between those of the parents, or beyond either by up to `alpha` times their
    distance.

    The result, the errors and the state of `random` are those of DEAP's function of this name. It
    is fast on lists of floats, arrays of type "d" or "f" and NumPy's `float64`.
    """
    cdef Genes a, b
    cdef Number reach
    cdef UndoableDraws draws
    cdef vector[Change] changes
    if view_two(ind1, ind2, &a, &b) and uses_twister(CROSSOVER) and read_setting(alpha, &reach):
        draws.begin(twister)
        if blend(&a, &b, reach.value, draws, changes):
            apply(changes)
            return ind1, ind2
        draws.undo()
    return ORIGINAL["cxBlend"](ind1, ind2, alpha)


def is_inside(individual, low, up):
    """As `bounds.is_inside`, to which it leaves all but moderate numbers in plain sequences."""
    cdef Genes genes, lows, ups
    cdef Number gene, least, most
    cdef PyObject* lower = <PyObject*>low
    cdef PyObject* upper = <PyObject*>up
    cdef Py_ssize_t i
    if not (view_one(individual, &genes) and view_bound(&lower, genes.size, &lows) and view_bound(&upper, genes.size, &ups)):
        return bounds.is_inside(individual, low, up)
    for i in range(genes.size):
        if not (read_gene(&genes, i, &gene) and read_gene(&lows, i, &least) and read_gene(&ups, i, &most)):
            return bounds.is_inside(individual, low, up)
        if gene.value < least.value or gene.value > most.value:
            return False
    return True


cdef inline bint read_setting(object setting, Number* number) noexcept:
    return read_number(<PyObject*>setting, number) and not number.numpy and 0 <= number.value < 1e6


cdef inline bint read_eta(object eta, Spread& spread) noexcept:
    cdef Number index
    if not (POWERS_AGREE and read_setting(eta, &index)):
        return False
    spread.set_index(index.value)
    return True


cdef bint cross_bounded(Genes* a, Genes* b, PyObject* low, PyObject* up, bint both, UndoableDraws& draws, vector[Change]& changes) except -1:
    cdef Py_ssize_t i, size = min(a.size, b.size)
    cdef Genes lows, ups
    cdef Number x, y, least, most, child
    cdef double[2] children
    cdef double near, far, u
    cdef bint numpy, upper, underflows
    if not (view_bound(&low, size, &lows) and view_bound(&up, size, &ups)):
        return False
    changes.reserve(2 * size)
    for i in range(size):
        if draws.uniform() > 0.5:
            continue
        if not (read_gene(a, i, &x) and read_gene(b, i, &y)):
            return False
        near, far = min(x.value, y.value), max(x.value, y.value)
        if far - near <= 1e-14:
            continue
        if not (read_gene(&lows, i, &least) and read_gene(&ups, i, &most) and least.value <= near and far <= most.value):
            return False
        numpy = x.numpy or y.numpy
        u = draws.uniform()
        upper = draws.uniform() <= 0.5  # which child goes to `a`
        if both:
            underflows = crossing.cross(near, far, least.value, most.value, u, children)
        else:
            underflows = crossing.cross_one(near, far, least.value, most.value, u, upper, &children[upper])
        if underflows and (numpy or least.numpy or most.numpy):
            return False
        child = calculated(children[upper], numpy or (most.numpy if upper else least.numpy))
        changes.push_back(Change(a, i, clamped(child, &least, &most)))
        if both:
            child = calculated(children[not upper], numpy or (least.numpy if upper else most.numpy))
            changes.push_back(Change(b, i, clamped(child, &least, &most)))
    return True


cdef bint mutate_bounded(Genes* genes, PyObject* low, PyObject* up, double chance, UndoableDraws& draws, vector[Change]& changes) except -1:
    cdef Py_ssize_t i
    cdef Genes lows, ups
    cdef Number x, least, most
    cdef double mutant
    cdef bint numpy
    if not (view_bound(&low, genes.size, &lows) and view_bound(&up, genes.size, &ups)):
        return False
    for i in range(genes.size):
        if draws.uniform() > chance:
            continue
        if not (read_gene(genes, i, &x) and read_gene(&lows, i, &least) and read_gene(&ups, i, &most)):
            return False
        if not (least.value <= x.value <= most.value and least.value < most.value):
            return False
        numpy = x.numpy or least.numpy or most.numpy
        if mutating.mutate(x.value, least.value, most.value, draws.uniform(), &mutant) and numpy:
            return False
        changes.push_back(Change(genes, i, clamped(calculated(mutant, numpy), &least, &most)))
    return True


cdef bint blend(Genes* a, Genes* b, double reach, UndoableDraws& draws, vector[Change]& changes) except -1:
    """BLX-alpha (Eshelman and Schaffer, 1993)."""
    cdef Py_ssize_t i, size = min(a.size, b.size)
    cdef Number x, y
    cdef double share
    changes.reserve(2 * size)
    for i in range(size):
        if not (read_gene(a, i, &x) and read_gene(b, i, &y)):
            return False
        share = (1 + 2 * reach) * draws.uniform() - reach
        changes.push_back(Change(a, i, calculated((1 - share) * x.value + share * y.value, x.numpy or y.numpy)))
        changes.push_back(Change(b, i, calculated(share * x.value + (1 - share) * y.value, x.numpy or y.numpy)))
    return True
