// What the twins read from CPython's objects. All references are borrowed.
#ifndef DEAP_ENLU_CPYTHON_OBJECTS_HPP
#define DEAP_ENLU_CPYTHON_OBJECTS_HPP

#include <utility>

#include "classes.hpp"

namespace enlu {

// A number that changes whenever the object's class or one of its bases does. It is 0 if unknown,
// and then the twins trust no class, and call DEAP's functions.
inline unsigned class_version(PyObject* instance) { return Py_TYPE(instance)->tp_version_tag; }

inline void assign_class_version(PyObject* instance) {
#if PY_VERSION_HEX >= 0x030C0000
    PyUnstable_Type_AssignVersionTag(Py_TYPE(instance));
#else  // a class gets its number when a name is first looked up in it
    static PyObject* name = PyUnicode_InternFromString("fitness");
    _PyType_Lookup(Py_TYPE(instance), name);
#endif
}

inline bool has_dict(PyObject* instance) { return Py_TYPE(instance)->tp_dictoffset != 0; }

// A new instance of `cls`, as `maker.__new__` gives it, without `__init__`.
inline PyObject* new_instance(PyObject* maker, PyObject* cls, PyObject* arguments) {
    return reinterpret_cast<PyTypeObject*>(maker)->tp_new(reinterpret_cast<PyTypeObject*>(cls), arguments, nullptr);
}

// Gives an empty list the items of another. Either may be of a subclass. Returns -1 on failure.
inline int copy_items(PyObject* empty, PyObject* source) {
    PyObject* items = PyList_GetSlice(source, 0, PyList_GET_SIZE(source));
    if (!items) return -1;
    int status = 0;
#if defined(ENLU_KNOWN_PYTHON)  // takes the slice's buffer over
    auto *to = reinterpret_cast<PyListObject*>(empty), *from = reinterpret_cast<PyListObject*>(items);
    std::swap(to->ob_item, from->ob_item);
    std::swap(to->allocated, from->allocated);
    std::swap(to->ob_base.ob_size, from->ob_base.ob_size);
#else
    status = PyList_SetSlice(empty, 0, 0, items);
#endif
    Py_DECREF(items);
    return status;
}

}  // namespace enlu

#endif
