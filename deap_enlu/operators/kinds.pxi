cdef enum Copying:  # as in kinds.py
    OTHER, LIST, ARRAY, NDARRAY, TREE, SET, DICT, FITNESS, CONSTRAINED


cdef struct ClassTraits:
    unsigned int version
    Copying copying
    bint indexes_plainly


cdef ClassTraits[64] cached_traits
cdef ClassTraits no_traits  # all zero


cdef inline ClassTraits* traits_of(object instance) except NULL:
    """What kinds.py says of an object's class. It is asked again whenever the class has changed."""
    cdef unsigned int version = class_version(instance)
    if version and cached_traits[version % 64].version == version:
        return &cached_traits[version % 64]
    return inspect_class(instance)


cdef ClassTraits* inspect_class(object instance) except NULL:
    assign_class_version(instance, "fitness")
    cdef unsigned int version = class_version(instance)
    if not version:
        return &no_traits
    cls = type(instance)
    cached_traits[version % 64] = ClassTraits(version, kinds.copying(cls), kinds.indexes_plainly(cls))
    return &cached_traits[version % 64]
