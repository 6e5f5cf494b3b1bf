// What the twins read from CPython's objects. All references are borrowed.
#pragma once

#include <Python.h>

namespace enlu {

#if PY_VERSION_HEX < 0x030F0000 && !defined(Py_GIL_DISABLED)

// A number that changes whenever the object's class or one of its bases does; or 0, if unknown.
inline unsigned class_version(PyObject* instance) { return Py_TYPE(instance)->tp_version_tag; }

// CPython gives a class its number when a name is first looked up in it.
inline void assign_class_version(PyObject* instance, PyObject* name) { _PyType_Lookup(Py_TYPE(instance), name); }

#else  // Without versions the twins trust no class, and call DEAP's functions.

inline unsigned class_version(PyObject*) { return 0; }
inline void assign_class_version(PyObject*, PyObject*) {}

#endif

inline bool has_dict(PyObject* instance) { return Py_TYPE(instance)->tp_dictoffset != 0; }

// A new instance of `cls`, as `maker.__new__` gives it, without `__init__`.
inline PyObject* new_instance(PyObject* maker, PyObject* cls, PyObject* arguments) {
    return reinterpret_cast<PyTypeObject*>(maker)->tp_new(reinterpret_cast<PyTypeObject*>(cls), arguments, nullptr);
}

}  // namespace enlu
