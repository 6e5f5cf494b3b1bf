cdef object PARETO = PARETO_RELATIONS[0]


def selTournamentDCD(individuals, k):
    """The twin of `deap.tools.selTournamentDCD`."""
    if not (
        type(individuals) in (list, tuple)
        and type(k) is int
        and 0 <= k <= len(individuals) // 4 * 4 < 1 << 31  # winners come in fours
        and uses_twister(EMO)
        and RANDOM["sample"] is SAMPLE
    ):
        return tools.emo.selTournamentDCD(individuals, k)
    cdef list entries, winners = []
    cdef Py_ssize_t start
    rounds = shuffled(individuals), shuffled(individuals)
    for start in range(0, <Py_ssize_t>k, 4):
        for entries in rounds:
            winners.append(winner(entries[start], entries[start + 1]))
            winners.append(winner(entries[start + 2], entries[start + 3]))
    return winners


cdef object winner(object first, object second):
    """By dominance, then by distance, then by lot."""
    a, b = first.fitness, second.fitness
    cdef int order = compare_dominance(a, b)
    if order == UNKNOWN:
        order = 1 if a.dominates(b) else -1 if b.dominates(a) else 0
    if order == 0:
        x, y = a.crowding_dist, b.crowding_dist
        order = -1 if x < y else 1 if x > y else 1 if twister.uniform() <= 0.5 else -1
    return first if order > 0 else second


cdef enum:
    UNKNOWN = 2


cdef int compare_dominance(object a, object b) except -2:
    """1 if a dominates b, -1 if b dominates a, and 0; or `UNKNOWN`, if they must be asked."""
    if not (has_deaps_dominates(a) and has_deaps_dominates(b)):
        return UNKNOWN
    ours, theirs = a.wvalues, b.wvalues
    if type(ours) is not tuple or type(theirs) is not tuple or Py_SIZE(ours) != Py_SIZE(theirs):
        return UNKNOWN
    cdef Number x, y
    cdef bint better = False, worse = False
    cdef Py_ssize_t j
    for j in range(Py_SIZE(ours)):
        if not (read_number(PyTuple_GET_ITEM(ours, j), &x) and read_number(PyTuple_GET_ITEM(theirs, j), &y)):
            return UNKNOWN
        better |= x.value > y.value
        worse |= x.value < y.value
    return <int>better - <int>worse


cdef inline bint has_deaps_dominates(object fitness) except -1:
    method = fitness.dominates
    return PyMethod_Check(method) and PyMethod_GET_FUNCTION(method) == <PyObject*>PARETO and PyMethod_GET_SELF(method) == <PyObject*>fitness
