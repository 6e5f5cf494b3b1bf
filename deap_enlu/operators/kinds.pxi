cdef enum Copying:  # as in kinds.py
    OTHER, LIST, ARRAY, NDARRAY, TREE, SET, DICT, FITNESS, CONSTRAINED, OBJECT


cdef struct ClassTraits:
    unsigned int version
    Copying copying
    bint indexes_plainly, compares_plainly, dominates_plainly, has_plain_values, is_plain_hall


cdef ClassTraits[64] cached_traits
cdef ClassTraits no_traits  # all zero


cdef bint versions_follow_changes() except -1:
    """Whether this Python gives a class a version, and another one after its base has changed."""
    base = type("Base", (), {})
    instance = type("Derived", (base,), {})()
    assign_class_version(instance)
    cdef unsigned int before = class_version(instance)
    base.changed = True
    return before != 0 and class_version(instance) != before


cdef bint FOLLOWS_CLASSES = versions_follow_changes()
follows_classes = FOLLOWS_CLASSES


cdef inline ClassTraits* traits_of(object instance) except NULL:
    """What kinds.py says of an object's class. It is asked again whenever the class has changed."""
    cdef unsigned int version = class_version(instance)
    if version and cached_traits[version % 64].version == version:
        return &cached_traits[version % 64]
    return inspect_class(instance)


cdef ClassTraits* inspect_class(object instance) except NULL:
    assign_class_version(instance)
    cdef unsigned int version = class_version(instance)
    if not (version and FOLLOWS_CLASSES):
        return &no_traits
    cls = type(instance)
    cached_traits[version % 64] = ClassTraits(
        version,
        kinds.copying(cls),
        kinds.indexes_plainly(cls),
        kinds.compares_plainly(cls),
        kinds.dominates_plainly(cls),
        kinds.has_plain_values(cls),
        kinds.is_plain_hall(cls),
    )
    return &cached_traits[version % 64]


@cython.final
cdef class Unpatched:
    """Some functions of one of DEAP's modules, which a twin may skip unless a script replaces them."""

    cdef dict module
    cdef list functions

    def __cinit__(self, dict module, str names):
        self.module = module
        self.functions = [(name, module[name] if is_deaps(module.get(name)) else self) for name in map(sys.intern, names.split())]

    cdef bint holds(self) except -1:
        for name, function in self.functions:
            if self.module.get(name) is not function:
                return False
        return True
