# The selectors that draw.


def selTournamentDCD(individuals, k):
    """Return `k` winners of binary tournaments, judged by dominance and then by crowding distance.

    Each of `individuals` needs a `fitness.crowding_dist`, as `selNSGA2` sets it. `k` is at most
    their number, and is rounded up to a multiple of four. `selTournamentCrowded` has no such limits.

    The result, the errors and the state of `random` are those of DEAP's function of this name.
    """
    if not (
        is_plain_sequence(individuals)
        and 0 <= read_count(k) <= len(individuals) // 4 * 4 < 1 << 31  # winners come in fours
        and uses_twister(EMO)
        and RANDOM["sample"] is SAMPLE
    ):
        return ORIGINAL["selTournamentDCD"](individuals, k)
    cdef list entries, winners = []
    cdef Py_ssize_t start
    rounds = shuffled(individuals), shuffled(individuals)
    for start in range(0, read_count(k), 4):
        for entries in rounds:
            winners.append(winner(entries[start], entries[start + 1]))
            winners.append(winner(entries[start + 2], entries[start + 3]))
    return winners


cdef object winner(object first, object second):
    """By dominance, then by distance, then by lot."""
    a, b = first.fitness, second.fitness
    cdef double ours, theirs
    cdef int order = UNKNOWN
    if has_deaps_dominates(a) and has_deaps_dominates(b):
        order = compare_wvalues(a.wvalues, b.wvalues)
    if order == UNKNOWN:
        order = 1 if a.dominates(b) else -1 if b.dominates(a) else 0
    if order == 0:
        x, y = a.crowding_dist, b.crowding_dist
        if is_float(<PyObject*>x) and is_float(<PyObject*>y):
            ours, theirs = float_value(<PyObject*>x), float_value(<PyObject*>y)
            order = <int>(ours > theirs) - <int>(ours < theirs)
        else:
            order = -1 if x < y else 1 if x > y else 0
    if order == 0:
        order = 1 if twister.uniform() <= 0.5 else -1
    return first if order > 0 else second


cdef Unpatched SEL_RANDOM = Unpatched(SELECTION, "selRandom")


def selRandom(individuals, k):
    """The twin of `deap.tools.selRandom`."""
    if not (can_choose(individuals, SELECTION) and read_count(k) >= 0):
        return ORIGINAL["selRandom"](individuals, k)
    return choices(individuals, read_count(k))


def selTournament(individuals, k, tournsize, fit_attr="fitness"):
    """The twin of `deap.tools.selTournament`."""
    cdef Py_ssize_t count = read_count(k), size = read_count(tournsize), held, i
    if not (can_choose(individuals, SELECTION) and SEL_RANDOM.holds() and count >= 0 and size > 0 and is_name(fit_attr)):
        return ORIGINAL["selTournament"](individuals, k, tournsize, fit_attr)
    cdef list entrants, winners = []
    for held in range(count):
        allow_interrupt(held)
        entrants = choices(individuals, size)
        leader, best = entrants[0], getattr(entrants[0], fit_attr)
        for i in range(1, size):
            fitness = getattr(entrants[i], fit_attr)
            if is_greater(fitness, best):
                leader, best = entrants[i], fitness
        winners.append(leader)
    return winners


cdef inline bint is_name(object attribute) except -1:
    return type(attribute) is str and "." not in <str>attribute
