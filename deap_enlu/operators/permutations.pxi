# The crossovers of permutations. Each works on two vectors of numbers, and writes back the genes that
# have moved. DEAP's function gets all genomes that are not permutations of 0 to n - 1.


@cython.final
cdef class Permutation:
    cdef object genome
    cdef list genes  # the genome's own objects, by their value
    cdef vector[Py_ssize_t] values, places  # places[values[i]] == i

    cdef bint read(self, object genome, Py_ssize_t size, object gene_type) except -1:
        cdef Py_ssize_t i, value
        self.genome, self.genes = genome, [None] * size
        self.values.resize(size)
        self.places.assign(size, -1)
        for i in range(size):
            gene = <object>PyList_GET_ITEM(genome, i) if PyList_Check(genome) else genome[i]
            if type(gene) is not gene_type:
                return False
            value = read_count(gene)
            if not 0 <= value < size or self.places[value] >= 0:
                return False
            self.genes[value], self.values[i], self.places[value] = gene, value, i
        return True

    cdef inline void exchange(self, Py_ssize_t a, Py_ssize_t b) noexcept:
        """Swaps the places of two values."""
        self.places[a], self.places[b] = self.places[b], self.places[a]
        self.values[self.places[a]], self.values[self.places[b]] = a, b

    cdef int write(self, const vector[Py_ssize_t]& values) except -1:
        cdef size_t i
        for i in range(values.size()):
            gene = self.genes[values[i]]
            if PyList_Check(self.genome):  # which is several times faster on a subclass of list
                Py_INCREF(gene)
                PyList_SetItem(self.genome, i, gene)
            else:
                self.genome[i] = gene
        return 0


cdef Py_ssize_t read_permutations(object first, object second, Permutation a, Permutation b) except -1:
    """Their common length, or 0 if they are not two separate permutations of at least two genes."""
    if not (first is not second and uses_twister(CROSSOVER) and traits_of(first).indexes_plainly and traits_of(second).indexes_plainly):
        return 0
    cdef Py_ssize_t size = len(first)
    if size < 2 or size != len(second) or not (is_writable(first, second) and is_writable(second, first)):
        return 0
    gene_type = type(first[0])
    return size if a.read(first, size, gene_type) and b.read(second, size, gene_type) else 0


cdef inline bint is_writable(object genome, object other) except -1:
    if not isinstance(genome, NUMPY_ARRAY):
        return True
    return genome.flags.writeable and not (isinstance(other, NUMPY_ARRAY) and np.may_share_memory(genome, other))


def cxOrdered(ind1, ind2):
    """The twin of `deap.tools.cxOrdered`."""
    cdef Permutation a = Permutation(), b = Permutation()
    cdef Py_ssize_t start, end, size = read_permutations(ind1, ind2, a, b)
    if not size or RANDOM["sample"] is not SAMPLE:
        return ORIGINAL["cxOrdered"](ind1, ind2)
    sample_two(size, &start, &end)
    if start > end:
        start, end = end, start
    a.write(ordered_child(a, b, start, end))
    b.write(ordered_child(b, a, start, end))
    return ind1, ind2


cdef vector[Py_ssize_t] ordered_child(Permutation own, Permutation other, Py_ssize_t start, Py_ssize_t end) except *:
    """Order crossover (Davis, 1985): the other's genes from `start` to `end`, then one's own in order."""
    cdef vector[Py_ssize_t] child = other.values
    cdef Py_ssize_t i, value, size = child.size(), free = end + 1
    for i in range(end + 1, end + 1 + size):
        value = own.values[i if i < size else i - size]
        if not start <= other.places[value] <= end:
            child[free if free < size else free - size] = value
            free += 1
    return child


def cxPartialyMatched(ind1, ind2):
    """The twin of `deap.tools.cxPartialyMatched`."""
    cdef Permutation a = Permutation(), b = Permutation()
    cdef Py_ssize_t i, start, end, size = read_permutations(ind1, ind2, a, b)
    if not size or RANDOM["randint"] is not RANDINT:
        return ORIGINAL["cxPartialyMatched"](ind1, ind2)
    draw_cuts(size + 1, &start, &end)
    for i in range(start, end):
        match_at(a, b, i)
    a.write(a.values)
    b.write(b.values)
    return ind1, ind2


def cxUniformPartialyMatched(ind1, ind2, indpb):
    """The twin of `deap.tools.cxUniformPartialyMatched`."""
    cdef Permutation a = Permutation(), b = Permutation()
    cdef Number chance
    cdef Py_ssize_t i, size = read_permutations(ind1, ind2, a, b)
    if not (size and read_number(<PyObject*>indpb, &chance)):
        return ORIGINAL["cxUniformPartialyMatched"](ind1, ind2, indpb)
    for i in range(size):
        if twister.uniform() < chance.value:
            match_at(a, b, i)
    a.write(a.values)
    b.write(b.values)
    return ind1, ind2


cdef inline void match_at(Permutation a, Permutation b, Py_ssize_t place) noexcept:
    """One step of partially matched crossover (Goldberg and Lingle, 1985)."""
    cdef Py_ssize_t x = a.values[place], y = b.values[place]
    a.exchange(x, y)
    b.exchange(x, y)
