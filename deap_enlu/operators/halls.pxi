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
    """Compares doubles, in DEAP's order. DEAP's code takes over at the first unusual fitness."""
    if not (is_plain_sequence(population) and is_plain_hall(self)):
        return ORIGINAL["ParetoFront.update"](self, population)
    cdef HallRows rows = HallRows()
    cdef bint changes_plainly = is_deaps_method(self.insert) and is_deaps_method(self.remove)
    cdef bint changed = True
    cdef vector[size_t] beaten
    cdef Py_ssize_t done = 0
    for individual in population:
        allow_interrupt(done)
        if changed and not changes_plainly:  # a script's method may have given members other values
            rows = HallRows()
        fitness = fitness_of(individual)
        if (changed and not rows.sync(self.items)) or not rows.append(fitness):
            return ORIGINAL["ParetoFront.update"](self, population[done:])
        is_new = rows.admits(individual, fitness, self, beaten)
        changed = is_new or not beaten.empty()
        while not beaten.empty():
            self.remove(beaten.back())
            beaten.pop_back()
        if is_new:
            self.insert(individual)
        done += 1


cdef bint is_deaps_method(object method) except -1:
    return PyMethod_Check(method) and is_deaps(method.__func__)


@cython.final
cdef class HallRows:
    """The `wvalues` of a hall's members, and after them those of one newcomer."""

    cdef Objectives table
    cdef list members

    def __cinit__(self):
        self.table, self.members = Objectives(), []

    cdef inline bint append(self, object fitness) except -1:
        return is_sorted_by_wvalues(fitness) and self.table.append(fitness)

    cdef bint sync(self, list items) except -1:
        """Makes the rows those of `items`. Members keep their order, so a change reads few of them."""
        cdef list known = self.members
        cdef vector[double] old
        cdef size_t m = self.table.m, place = 0, ahead, size = len(known)
        old.swap(self.table.numbers)
        self.table.numbers.reserve(old.size() + 2 * m)
        self.table.bits.clear()
        self.members = items.copy()
        for member in self.members:
            ahead = place
            while ahead < size and PyList_GET_ITEM(known, ahead) != <PyObject*>member:
                ahead += 1
            if ahead < size:
                self.table.numbers.insert(self.table.numbers.end(), old.begin() + ahead * m, old.begin() + (ahead + 1) * m)
                place = ahead + 1
            elif not self.append(fitness_of(member)):
                return False
        return True

    cdef bint admits(self, object individual, object fitness, object hall, vector[size_t]& beaten) except -1:
        """Whether the newcomer joins. Lists the members that it pushes out, and drops its row."""
        cdef size_t i, j, m = self.table.m, size = len(self.members)
        cdef const double* row = self.table.numbers.data()
        cdef const double* newcomer = row + size * m
        cdef bint better, worse, joins = True
        for i in range(size):
            better = worse = False
            for j in range(m):
                better |= newcomer[j] > row[j]
                worse |= newcomer[j] < row[j]
            row += m
            if better & worse:
                continue
            if better:
                beaten.push_back(i)
            elif beaten.empty() if worse else self.is_duplicate(individual, fitness, hall, self.members[i]):
                joins = False
                break
        self.table.numbers.resize(size * m)
        return joins

    cdef bint is_duplicate(self, object individual, object fitness, object hall, object member) except -1:
        """For two that are neither better nor worse in any objective. With NaN they may be unequal."""
        if self.table.all_bits & NOT_A_NUMBER and not fitness == member.fitness:
            return False
        return hall.similar(individual, member)
