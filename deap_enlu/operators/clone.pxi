# Copying runs none of the user's code, so it can give up at any point and leave all to `deepcopy`.
# It does so on meeting a class that copies itself in its own way, or an object that contains itself.

cdef object GIVE_UP = object()
cdef dict REDUCERS = copyreg.dispatch_table
cdef frozenset ATOMS = frozenset([
    bytes, complex, range, type, types.FunctionType, types.BuiltinFunctionType, np.bool_, np.str_,
    np.int8, np.int16, np.int32, np.int64, np.uint8, np.uint16, np.uint32, np.uint64,
])
cdef tuple NO_ARGUMENTS = ()


cdef enum:
    DEEPEST = 64


def clone(x, memo=None):
    """Return a deep copy of `x`: what `copy.deepcopy`, a toolbox's `clone`, returns.

    It is fast on lists, arrays, NumPy arrays, sets, dicts, trees and plain objects, nested too. It
    calls `copy.deepcopy` for a class that copies itself in its own way, for an object that contains
    itself, and if a `memo` is given.
    """
    return deep_copy(x, memo)


@cython.final
cdef class PortableClone:
    """`clone`, except that a pickle of it holds `copy.deepcopy`, and so opens without this package."""

    def __call__(self, x, memo=None):
        return deep_copy(x, memo)

    def __getattr__(self, name):
        return getattr(copy.deepcopy, name)

    def __reduce__(self):
        return copy.copy, (copy.deepcopy,)  # a function is its own copy

    def __deepcopy__(self, memo):
        return self


portable_clone = PortableClone()


def Toolbox_register(self, alias, function, *args, **kargs):
    """Registers `portable_clone` in place of `copy.deepcopy`."""
    if function is DEEPCOPY:
        ORIGINAL["Toolbox.register"](self, alias, portable_clone, *args, **kargs)
        getattr(self, alias).__doc__ = function.__doc__
    else:
        ORIGINAL["Toolbox.register"](self, alias, function, *args, **kargs)


cdef object DEEPCOPY = copy.deepcopy


cdef object deep_copy(object x, object memo):
    cdef Copies copies
    if memo is None:
        copies.root = <PyObject*>x
        made = copy_of(<PyObject*>x, &copies)
        if made is not GIVE_UP:
            return made
    return copy.deepcopy(x, memo)


cdef inline bint is_atom(PyObject* part) except -1:
    """Whether it can stand for its own copy. NumPy's NaN cannot: it equals itself in a list, but no copy."""
    cdef PyObject* cls = <PyObject*>part.ob_type
    if cls == <PyObject*>float or cls == <PyObject*>int or cls == <PyObject*>bool or cls == <PyObject*>str:
        return True
    if cls == <PyObject*>FLOAT64 or cls == <PyObject*>FLOAT32:
        return not isnan(float_value(part) if cls == <PyObject*>FLOAT64 else <double><object>part)
    if cls == <PyObject*>tuple or cls == <PyObject*>list:
        return False
    return part == <PyObject*>None or (cls.ob_type == <PyTypeObject*>type and <object>cls in ATOMS)


cdef object copy_of(PyObject* borrowed, Copies* copies):
    """A deep copy, or `GIVE_UP`. An object that is met twice is copied once."""
    # With one reference, nothing else can lead to this object.
    cdef bint shared = copies.depth > 0 and references(borrowed) > 1
    cdef cpp_bool met_before = False
    cdef PyObject** place = NULL
    part = <object>borrowed
    if is_atom(borrowed) or (type(part) is tuple and all_atoms(part)):
        return part
    if copies.depth == DEEPEST or (copies.depth and borrowed == copies.root):
        return GIVE_UP
    if shared:
        place = copies.place_of(borrowed, &met_before)
        if met_before:
            return <object>place[0] if place[0] else GIVE_UP
    copies.depth += 1
    made = copy_tuple(part, copies) if type(part) is tuple else copy_by_kind(part, traits_of(part).copying, copies)
    copies.depth -= 1
    if shared:
        place[0] = <PyObject*>made  # the copy of its container keeps it alive
    return made


cdef object copy_tuple(tuple part, Copies* copies):
    """The tuple itself, if each item is its own copy."""
    cdef list items = []
    cdef bint same = True
    cdef Py_ssize_t i
    for i in range(len(part)):
        item = copy_of(PyTuple_GET_ITEM(part, i), copies)
        if item is GIVE_UP:
            return GIVE_UP
        same &= <PyObject*>item == PyTuple_GET_ITEM(part, i)
        items.append(item)
    return part if same else tuple(items)


cdef object copy_by_kind(object part, Copying kind, Copies* copies):
    cls = type(part)
    if cls is NUMPY_ARRAY:
        return GIVE_UP if part.dtype.hasobject else part.copy("K")
    if cls is PLAIN_ARRAY:
        return part[:]
    if kind == OTHER or (kind in (LIST, SET, DICT, OBJECT) and cls in REDUCERS):
        return GIVE_UP
    if kind == FITNESS or kind == CONSTRAINED:  # DEAP copies the values and nothing else
        made = new_instance(cls, cls, NO_ARGUMENTS)
        if kind == CONSTRAINED:
            made.constraint_violation = None
        made.wvalues = part.wvalues
        return made

    if kind == ARRAY:
        made = new_instance(PLAIN_ARRAY, cls, (cls.typecode, part))
    elif kind == NDARRAY:
        made = NUMPY_ARRAY.copy(part)
    else:
        made = new_instance(cls, cls, NO_ARGUMENTS)
        if kind != OBJECT and not fill(made, part, kind, copies):
            return GIVE_UP
    if not has_dict(part):
        return made
    attributes = instance_dict(part, NULL)
    if "__deepcopy__" in attributes or ((kind == TREE or kind == SET) and "fitness" not in attributes):
        return GIVE_UP
    if references(<PyObject*>attributes) > 2:  # another object holds this very dictionary
        return GIVE_UP
    return made if fill_dict(instance_dict(made, NULL), attributes, copies) else GIVE_UP


cdef bint fill(object made, object part, Copying kind, Copies* copies) except -1:
    if kind == DICT:
        return fill_dict(made, part, copies)
    if kind == SET:  # from a list, which decides the order
        items = list(part)
        set.update(made, items)
        for item in items:
            if copy_of(<PyObject*>item, copies) is not item:
                return False
        return True
    copy_items(made, part)
    cdef Py_ssize_t i = count_simple(made)
    while kind == LIST and i < min(Py_SIZE(made), Py_SIZE(part)):  # a tree shares its nodes
        if not is_atom(PyList_GET_ITEM(made, i)):
            Py_INCREF(None)
            PyList_SetItem(made, i, None)  # so that our own reference is not counted
            item = copy_of(PyList_GET_ITEM(part, i), copies)
            if item is GIVE_UP:
                return False
            Py_INCREF(item)
            PyList_SetItem(made, i, item)
        i += 1
    return True


cdef inline Py_ssize_t count_simple(object genes) noexcept:
    """How many floats and ints a list begins with."""
    cdef PyObject** items = PySequence_Fast_ITEMS(genes)
    cdef Py_ssize_t i = 0, size = Py_SIZE(genes)
    while i < size and (<PyObject*>items[i].ob_type == <PyObject*>float or <PyObject*>items[i].ob_type == <PyObject*>int):
        i += 1
    return i


cdef bint fill_dict(object made, object part, Copies* copies) except -1:
    cdef Py_ssize_t place = 0
    cdef PyObject* key
    cdef PyObject* value
    while PyDict_Next(part, &place, &key, &value):
        name = <object>key
        if not is_atom(key) and copy_of(key, copies) is not name:
            return False
        item = copy_of(value, copies)
        if item is GIVE_UP:
            return False
        PyDict_SetItem(made, name, item)
    return True


cdef bint all_atoms(object items) except -1:
    cdef Py_ssize_t i
    for i in range(Py_SIZE(items)):
        if not is_atom(PySequence_Fast_ITEMS(items)[i]):
            return False
    return True
