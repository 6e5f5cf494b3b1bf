cdef object GENERATOR = random._inst  # the one behind the functions of `random`
cdef dict RANDOM = vars(random)
cdef Twister* twister = Twister.inside(GENERATOR)

if not has_layout(GENERATOR, GENERATOR.getstate()[1]):
    raise ImportError("this Python keeps the state of random in an unknown way")


cdef object unpatched(name):
    """A function of `random`, unless a script has replaced it."""
    return RANDOM[name] if RANDOM[name] == getattr(GENERATOR, name) else None


cdef object UNIFORM = unpatched("random"), GAUSS = unpatched("gauss"), SAMPLE = unpatched("sample")
cdef dict CROSSOVER = vars(tools.crossover), MUTATION = vars(tools.mutation), EMO = vars(tools.emo)


cdef inline bint uses_twister(dict module) except -1:
    """Whether one of DEAP's modules would draw from `twister`, and not from a stand-in."""
    return module["random"] is random and RANDOM["random"] is UNIFORM


cdef double normal() except? -1:
    """A standard normal number. They come in pairs, and the generator keeps the second."""
    cdef double[2] pair
    cdef double u
    spare = GENERATOR.gauss_next
    if spare is not None:
        GENERATOR.gauss_next = None
        return spare
    u = twister.uniform()
    normal_pair(u, twister.uniform(), pair)
    GENERATOR.gauss_next = pair[1]
    return pair[0]


cdef list shuffled(individuals):
    """As `random.sample` of a whole list."""
    cdef list pool = list(individuals)
    cdef PyObject** items = PySequence_Fast_ITEMS(pool)
    cdef Py_ssize_t left, drawn
    for left in range(len(pool), 0, -1):
        drawn = twister.below(left)
        items[drawn], items[left - 1] = items[left - 1], items[drawn]
    pool.reverse()
    return pool
