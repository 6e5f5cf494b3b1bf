// Looking up an attribute of a class without running Python code.
#ifndef DEAP_ENLU_CPYTHON_CLASSES_HPP
#define DEAP_ENLU_CPYTHON_CLASSES_HPP

#include <Python.h>

// The private calls and layouts in this folder were tested with Python 3.10 to 3.15. Any other
// build gets the public calls. Defining ENLU_PUBLIC_API selects those too, in order to test them.
#if PY_VERSION_HEX < 0x03100000 && !defined(Py_GIL_DISABLED) && !defined(ENLU_PUBLIC_API)
#define ENLU_KNOWN_PYTHON
#endif

namespace enlu {

// What the class of `object` defines or inherits under `name`, as a borrowed reference, or null.
inline PyObject* class_attribute(PyObject* object, PyObject* name) {
#if defined(ENLU_KNOWN_PYTHON)
    return _PyType_Lookup(Py_TYPE(object), name);
#else
    PyObject* bases = Py_TYPE(object)->tp_mro;
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(bases); ++i) {
        PyObject* dict = reinterpret_cast<PyTypeObject*>(PyTuple_GET_ITEM(bases, i))->tp_dict;
        if (PyObject* found = dict ? PyDict_GetItem(dict, name) : nullptr) return found;
    }
    return nullptr;
#endif
}

}  // namespace enlu

#endif
