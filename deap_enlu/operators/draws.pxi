cdef object GENERATOR = random._inst  # the one behind the functions of `random`
cdef dict RANDOM = vars(random)
cdef Twister* twister = Twister.inside(GENERATOR)

if not has_layout(GENERATOR, GENERATOR.getstate()[1]):
    raise ImportError("this Python keeps the state of random in an unknown way")


cdef object unpatched(name):
    """A function of `random`, unless a script has replaced it."""
    return RANDOM[name] if RANDOM[name] == getattr(GENERATOR, name) else None


cdef object UNIFORM = unpatched("random"), GAUSS = unpatched("gauss"), SAMPLE = unpatched("sample")
cdef object RANDINT = unpatched("randint"), CHOICE = unpatched("choice")
cdef dict CROSSOVER = vars(tools.crossover), MUTATION = vars(tools.mutation), EMO = vars(tools.emo)
cdef dict SELECTION = vars(tools.selection)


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


cdef inline bint can_draw_places(Py_ssize_t size, dict module) except -1:
    return 1 < size < 1LL << 31 and uses_twister(module) and RANDOM["randint"] is RANDINT


cdef inline void draw_cuts(Py_ssize_t size, Py_ssize_t* start, Py_ssize_t* end) noexcept:
    """Two different places below `size`, in order, as DEAP's crossovers draw them."""
    cdef Py_ssize_t first = twister.below(size)
    cdef Py_ssize_t second = twister.below(size - 1)
    second += second >= first
    start[0], end[0] = min(first, second), max(first, second)


cdef int sample_two(Py_ssize_t size, Py_ssize_t* first, Py_ssize_t* second) except -1:
    """As `random.sample(range(size), 2)`, which works in one way up to 21, and in another above."""
    if size < 2:
        raise ValueError("Sample larger than population or is negative")
    first[0] = second[0] = twister.below(size)
    if size <= 21:
        second[0] = twister.below(size - 1)
        if second[0] == first[0]:
            second[0] = size - 1
    while second[0] == first[0]:
        second[0] = twister.below(size)
    return 0


cdef object randint(object low, object up):
    cdef Py_ssize_t least = read_count(low), most = read_count(up)
    if 0 <= least <= most < (1LL << 31) - 1:
        return least + twister.below(most - least + 1)
    return RANDINT(low, up)


cdef inline bint can_choose(object individuals, dict module) except -1:
    return is_plain_sequence(individuals) and len(individuals) < 1LL << 31 and uses_twister(module) and RANDOM["choice"] is CHOICE


cdef inline object choice(object individuals):
    cdef Py_ssize_t size = Py_SIZE(individuals)
    return <object>PySequence_Fast_ITEMS(individuals)[twister.below(size)] if size else CHOICE(individuals)


cdef list choices(object individuals, Py_ssize_t count):
    cdef Py_ssize_t i
    cdef list chosen = []
    for i in range(count):
        allow_interrupt(i)
        chosen.append(choice(individuals))
    return chosen


cdef inline int allow_interrupt(Py_ssize_t rounds) except -1:
    """Lets Ctrl-C through a loop, in every 64th of its rounds."""
    return PyErr_CheckSignals() if rounds % 64 == 63 else 0
