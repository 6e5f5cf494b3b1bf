# Copying runs none of the user's code, so it can give up at any point and leave all to `deepcopy`.
# It does so on meeting a class that it cannot vouch for, or any object for the second time.

cdef object GIVE_UP = object()
cdef dict REDUCERS = copyreg.dispatch_table
cdef frozenset ATOMS = frozenset([
    bytes, complex, range, type, types.FunctionType, types.BuiltinFunctionType,
    np.bool_, np.float32, np.float64, np.int8, np.int32, np.int64, np.uint8,
])
cdef tuple NO_ARGUMENTS = ()


cdef enum:
    MOST_PARTS = 64


cdef struct Visited:
    PyObject* parts[MOST_PARTS]
    int count, depth


def clone(x, memo=None):
    """The twin of `copy.deepcopy`, which is a toolbox's `clone`."""
    cdef Visited visited
    if memo is None:
        visited.count = visited.depth = 0
        made = x if is_atom(<PyObject*>x) else copy_of(<PyObject*>x, &visited)
        if made is not GIVE_UP:
            return made
    return copy.deepcopy(x, memo)


cdef inline bint is_atom(PyObject* part) except -1:
    cdef PyObject* cls = <PyObject*>part.ob_type
    if cls == <PyObject*>float or cls == <PyObject*>int or cls == <PyObject*>bool or cls == <PyObject*>str:
        return True
    return part == <PyObject*>None or (cls.ob_type == <PyTypeObject*>type and <object>cls in ATOMS)


cdef object copy_of(PyObject* borrowed, Visited* visited):
    """A deep copy of what is no atom."""
    cdef int i
    if references(borrowed) > 1 or visited.depth == 0:  # or else nothing can lead here again
        for i in range(visited.count):
            if visited.parts[i] == borrowed:
                return GIVE_UP
        if visited.count == MOST_PARTS:
            return GIVE_UP
        visited.parts[visited.count] = borrowed
        visited.count += 1
    if visited.depth == MOST_PARTS:
        return GIVE_UP
    part = <object>borrowed
    visited.depth += 1
    made = copy_by_kind(part, traits_of(part).copying, visited)
    visited.depth -= 1
    return made


cdef object copy_by_kind(object part, Copying kind, Visited* visited):
    cls = type(part)
    if cls is tuple:
        return part if all_atoms(part) else GIVE_UP
    if kind == OTHER or (kind in (LIST, SET, DICT) and cls in REDUCERS):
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
        if not fill(made, part, kind, visited):
            return GIVE_UP
    if not has_dict(part):
        return made
    attributes = instance_dict(part, NULL)
    if "__deepcopy__" in attributes or ((kind == TREE or kind == SET) and "fitness" not in attributes):
        return GIVE_UP
    return made if fill_dict(instance_dict(made, NULL), attributes, visited) else GIVE_UP


cdef bint fill(object made, object part, Copying kind, Visited* visited) except -1:
    if kind == DICT:
        return fill_dict(made, part, visited)
    if kind == SET:  # from a list, which decides the order
        items = list(part)
        set.update(made, items)
        return all_atoms(items)
    PyList_SetSlice(made, 0, 0, PyList_GetSlice(part, 0, Py_SIZE(part)))
    cdef Py_ssize_t i = 0
    while kind == LIST and i < min(Py_SIZE(made), Py_SIZE(part)):  # a tree shares its nodes
        if not is_atom(PyList_GET_ITEM(made, i)):
            Py_INCREF(None)
            PyList_SetItem(made, i, None)  # so that our own reference is not counted
            item = copy_of(PyList_GET_ITEM(part, i), visited)
            if item is GIVE_UP:
                return False
            Py_INCREF(item)
            PyList_SetItem(made, i, item)
        i += 1
    return True


cdef bint fill_dict(object made, object part, Visited* visited) except -1:
    cdef Py_ssize_t place = 0
    cdef PyObject* key
    cdef PyObject* value
    while PyDict_Next(part, &place, &key, &value):
        name = <object>key
        if not is_atom(key):
            return False
        item = <object>value if is_atom(value) else copy_of(value, visited)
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
