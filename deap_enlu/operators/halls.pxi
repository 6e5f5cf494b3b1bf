# The updates of DEAP's halls of fame. They change a hall only through its own methods.


def HallOfFame_update(self, population):
    """Skips those that are no better than the last of a full hall. DEAP's code does the others."""
    update = ORIGINAL["HallOfFame.update"]
    if not (is_plain_sequence(population) and is_plain_hall(self) and type(self.maxsize) is int):
        return update(self, population)
    for individual in population:
        items = self.items
        if not items:
            update(self, [population[0]])
            continue
        ours, last = fitness_of(individual), fitness_of(items[-1])
        if len(items) < self.maxsize or not compare_plainly(ours, last) or is_greater(ours, last):
            update(self, [individual])


cdef inline bint is_plain_hall(object hall) except -1:
    return traits_of(hall).is_plain_hall and type(hall.items) is list


def ParetoFront_update(self, population):
    """Searches on the engine. DEAP's code takes over at the first unusual fitness."""
    update = ORIGINAL["ParetoFront.update"]
    if not (is_plain_sequence(population) and is_plain_hall(self) and ENGINE is not None):
        return update(self, population)
    cdef IndexedHall indexed = indexed_hall(self)
    cdef bint changed = True, reread = indexed.may_have_other_values(len(self.items), len(population))
    cdef Py_ssize_t done = 0
    index = indexed.index
    for individual in population:
        allow_interrupt(done)
        try:
            if changed:
                index.sync(self.items, reread)
            found = index.compare(individual)
            # Only in a hall that a script has edited can a dominated newcomer beat a member.
            changed = found is not None or index.has_inferiors()
        except NeedsFallback:
            indexed.start_over()
            return update(self, population[done:])
        # A script's own methods may give members other values.
        reread = changed and not (is_deaps_method(self.insert) and is_deaps_method(self.remove))
        if found is not None:
            offer(self, individual, found[0], found[1], index, not reread)
        elif changed:
            update(self, [individual])
        indexed.revalued = reread
        done += 1


cdef int offer(object hall, object individual, list beaten, list equal, object index, bint plainly) except -1:
    """Adds a newcomer that nobody dominates. DEAP stops looking at the members at a duplicate."""
    duplicate = None
    for position in equal:
        if hall.similar(individual, hall.items[position]):
            duplicate = position
            break
    for position in reversed(beaten):
        if duplicate is None or position < duplicate:
            hall.remove(position)
            index.removed(position)
    if duplicate is None:
        insert_copy(hall, individual) if plainly and type(hall.keys) is list else hall.insert(individual)
    return 0


cdef object insert_copy(object hall, object individual):
    """As `HallOfFame.insert`, without a call of Python code for each step of the bisection."""
    member = tools.support.deepcopy(individual)
    fitness = member.fitness
    cdef list keys = hall.keys
    cdef Py_ssize_t middle, low = 0, high = len(keys)
    while low < high:
        middle = (low + high) // 2
        key = keys[middle]
        if fitness.wvalues < key.wvalues if compare_plainly(fitness, key) else fitness < key:
            high = middle
        else:
            low = middle + 1
    high = len(hall.items) - low
    hall.items[high:high] = (member,)
    keys[low:low] = (fitness,)


cdef bint is_deaps_method(object method) except -1:
    return PyMethod_Check(method) and is_deaps(method.__func__)


# Looking at each member's values takes a few nanoseconds. An update does so unless the hall is far
# larger than the update. Of such a hall, `Fitness.values` notes when a member is given new ones.
cdef enum:
    ALWAYS_REREAD = 1024  # members
    MEMBERS_PER_NEWCOMER = 32

cdef dict INDEXED = {}  # by the id of the hall, whose own attributes must stay as DEAP has them
cdef dict WATCHED = {}  # the large ones among those


cdef IndexedHall indexed_hall(object hall):
    found = INDEXED.get(id(hall))
    if found is None:
        found = INDEXED[id(hall)] = IndexedHall(hall)
    return found


cdef int note_new_values(object fitness) except -1:
    cdef IndexedHall indexed
    for indexed in list(WATCHED.values()):
        indexed.revalued = indexed.revalued or indexed.index.holds_fitness(fitness)
    return 0


@cython.final
cdef class IndexedHall:
    """The engine's index of one of DEAP's `ParetoFront`s, for as long as that lives."""

    cdef object index, key, watcher
    cdef bint revalued

    def __cinit__(self, hall):
        self.key, self.watcher = id(hall), weakref.ref(hall, self.drop)
        self.start_over()

    def drop(self, _):
        INDEXED.pop(self.key, None)
        WATCHED.pop(self.key, None)
        self.index = self.watcher = None

    cdef int start_over(self) except -1:
        self.index = ENGINE.HallIndex(HallCosts().read)
        return 0

    cdef bint may_have_other_values(self, Py_ssize_t members, Py_ssize_t newcomers) except -1:
        if members <= ALWAYS_REREAD + MEMBERS_PER_NEWCOMER * newcomers:
            return True
        cdef bint doubtful = self.revalued or self.key not in WATCHED
        WATCHED[self.key], self.revalued = self, False
        return doubtful


@cython.final
cdef class HallCosts:
    """Reads the fitnesses of one hall, if doubles compare as all their numbers would."""

    cdef Objectives table

    def __cinit__(self):
        self.table = Objectives()

    def read(self, fitness):
        self.table.numbers.clear()
        self.table.bits.clear()
        if not (is_sorted_by_wvalues(fitness) and self.table.append(fitness)) or self.table.all_bits & NOT_A_NUMBER:
            raise NeedsFallback
        return tuple([-number for number in self.table.numbers])
