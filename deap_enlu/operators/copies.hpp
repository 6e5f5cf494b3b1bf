// What one call of `clone` has copied so far. It owns no reference.
#ifndef DEAP_ENLU_OPERATORS_COPIES_HPP
#define DEAP_ENLU_OPERATORS_COPIES_HPP

#include <Python.h>

#include <map>

namespace enlu {

class Copies {
public:
    PyObject* root = nullptr;
    int depth = 0;

    // The place for the copy of `original`, which stays valid. It holds null until that is made.
    PyObject** place_of(PyObject* original, bool* met_before) {
        *met_before = true;
        for (int i = 0; i < count; ++i)
            if (originals[i] == original) return &copies[i];
        if (count == FEW) {
            auto [entry, is_new] = others.try_emplace(original, nullptr);
            *met_before = !is_new;
            return &entry->second;
        }
        *met_before = false;
        originals[count] = original;
        copies[count] = nullptr;
        return &copies[count++];
    }

private:
    static constexpr int FEW = 8;  // most individuals have fewer parts, and so need no allocation
    int count = 0;
    PyObject *originals[FEW], *copies[FEW];
    std::map<PyObject*, PyObject*> others;
};

}  // namespace enlu

#endif
