# Reading genes and bounds as doubles, and writing results in the type that Python would give them.

cdef object FLOAT64 = np.float64
cdef object NUMPY_ARRAY = np.ndarray
cdef object PLAIN_ARRAY = array.array


cdef struct Number:
    double value
    bint numpy  # a np.float64, which makes every result one
    PyObject* source  # or NULL, if it lies in an array or was calculated


cdef struct Genes:
    PyObject* owner  # of `items`, if that is a list
    PyObject** items  # or NULL, and then:
    char* data
    Py_ssize_t stride
    bint single, numpy
    Py_ssize_t size


cdef struct Change:
    Genes* genes
    Py_ssize_t index
    Number number


cdef inline bint moderate(Number* number) noexcept:
    """Whether no formula can overflow on it, nor underflow in NumPy. NaN is not."""
    cdef double size = fabs(number.value)
    return size < 1e30 and (not number.numpy or size > 1e-100 or size == 0)


cdef inline bint read_number(PyObject* source, Number* number) noexcept:
    cdef int overflow
    cdef PyObject* cls = <PyObject*>source.ob_type
    number.source = source
    number.numpy = cls == <PyObject*>FLOAT64
    if cls == <PyObject*>float or number.numpy:
        number.value = float_value(source)
        return moderate(number)
    if cls == <PyObject*>int or cls == <PyObject*>bool:  # small ones calculate as their floats do
        number.value = <double>whole_value(source, &overflow)
        return not overflow and fabs(number.value) < 1e15
    return False


cdef inline bint read_gene(const Genes* genes, Py_ssize_t index, Number* number) noexcept:
    if genes.items:
        return read_number(genes.items[index * genes.stride], number)
    cdef char* place = genes.data + index * genes.stride
    number.value = (<float*>place)[0] if genes.single else (<double*>place)[0]
    number.numpy = genes.numpy
    number.source = NULL
    return moderate(number)


cdef bint view_genes(object genome, Genes* genes) noexcept:
    """Points into a genome that indexes plainly. The view holds only while no Python code runs."""
    if PyList_Check(genome):
        genes[0] = Genes(<PyObject*>genome, PySequence_Fast_ITEMS(genome), NULL, 1, False, False, Py_SIZE(genome))
        return True
    cdef Py_buffer buffer
    if get_buffer(genome, &buffer, PyBUF_RECORDS) < 0:
        PyErr_Clear()
        return False
    cdef bint numpy = PyObject_TypeCheck(genome, <PyTypeObject*>NUMPY_ARRAY)
    # An array of floats calculates in doubles, but NumPy's would in single precision.
    cdef bint single = not numpy and strcmp(buffer.format, "f") == 0
    cdef bint known = buffer.ndim == 1 and (single or strcmp(buffer.format, "d") == 0)
    if known:
        genes[0] = Genes(NULL, NULL, <char*>buffer.buf, buffer.itemsize, single, numpy, buffer.shape[0])
        known = buffer.strides[0] == buffer.itemsize
    PyBuffer_Release(&buffer)
    return known


cdef inline bint view_one(object genome, Genes* genes) except -1:
    return traits_of(genome).indexes_plainly and view_genes(genome, genes)


cdef inline bint view_two(object first, object second, Genes* a, Genes* b) except -1:
    if not (traits_of(first).indexes_plainly and view_one(second, b) and view_genes(first, a)):
        return False
    # Two views of one NumPy array could see each other's changes.
    return not (a.data and b.data and a.data < b.data + b.size * b.stride and b.data < a.data + a.size * a.stride)


cdef inline bint view_bound(PyObject** bound, Py_ssize_t size, Genes* genes) noexcept:
    """A view of a number for all genes, or of a sequence with one for each."""
    cdef PyObject* cls = <PyObject*>bound[0].ob_type
    cdef Number number
    if cls == <PyObject*>list or cls == <PyObject*>tuple:
        genes.items, genes.stride = PySequence_Fast_ITEMS(<object>bound[0]), 1
        return Py_SIZE(<object>bound[0]) >= size
    if cls == <PyObject*>PLAIN_ARRAY:
        return view_genes(<object>bound[0], genes) and genes.size >= size
    genes.items, genes.stride = bound, 0
    return read_number(bound[0], &number)


cdef inline Number calculated(double value, bint numpy) noexcept:
    return Number(value, numpy, NULL)


cdef inline Number clamped(Number number, const Number* least, const Number* most) noexcept:
    """One beyond a bound becomes that very bound, which may be an int."""
    if least.value > number.value:
        number = least[0]
    return most[0] if most.value < number.value else number


cdef int apply(const vector[Change]& changes) except -1:
    cdef const Change* change
    cdef size_t i
    for i in range(changes.size()):
        change = &changes[i]
        if not change.genes.items:
            if change.genes.single:
                (<float*>change.genes.data)[change.index] = <float>change.number.value
            else:
                (<double*>change.genes.data)[change.index] = change.number.value
            continue
        if change.number.source:
            gene = <object>change.number.source
        else:
            gene = FLOAT64(change.number.value) if change.number.numpy else <object>change.number.value
        Py_INCREF(gene)
        PyList_SetItem(<object>change.genes.owner, change.index, gene)
    return 0
