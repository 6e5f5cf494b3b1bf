// Draws from the Mersenne Twister (Matsumoto and Nishimura, 1998) inside a `random.Random`.
//
// A draw advances that very state, as a call from Python would, at a fifth of the cost. CPython
// does not publish the layout, so whoever uses this must first see `has_layout` hold.
#ifndef DEAP_ENLU_CPYTHON_TWISTER_HPP
#define DEAP_ENLU_CPYTHON_TWISTER_HPP

#include <Python.h>

#include <cstdint>
#include <cstring>

namespace enlu {

struct Twister {
    static constexpr int WORDS = 624, SHIFT = 397;

    int index;
    uint32_t words[WORDS];

    static Twister* inside(PyObject* generator) { return reinterpret_cast<Twister*>(generator + 1); }

    uint32_t word() {
        if (index >= WORDS) refill();
        uint32_t y = words[index++];
        y ^= y >> 11;
        y ^= y << 7 & 0x9D2C5680u;
        y ^= y << 15 & 0xEFC60000u;
        return y ^ y >> 18;
    }

    // As `random.random()`: 27 bits of one word and 26 of the next.
    double uniform() {
        int64_t high = word() >> 5, low = word() >> 6;
        return double(high << 26 | low) * 0x1p-53;
    }

    // As `random.randrange(limit)`, for 0 < limit < 2^31.
    uint32_t below(uint32_t limit) {
        int spare = 32;
        for (uint32_t rest = limit; rest; rest >>= 1) --spare;
        for (;;)
            if (uint32_t drawn = word() >> spare; drawn < limit) return drawn;
    }

    void refill() {
        for (int i = 0; i < WORDS - SHIFT; ++i) words[i] = words[i + SHIFT] ^ twist(words[i], words[i + 1]);
        for (int i = WORDS - SHIFT; i < WORDS - 1; ++i)
            words[i] = words[i + SHIFT - WORDS] ^ twist(words[i], words[i + 1]);
        words[WORDS - 1] = words[SHIFT - 1] ^ twist(words[WORDS - 1], words[0]);
        index = 0;
    }

    static uint32_t twist(uint32_t upper, uint32_t lower) {
        return ((upper & 0x80000000u) | (lower & 0x7FFFFFFFu)) >> 1 ^ ((0u - (lower & 1)) & 0x9908B0DFu);
    }
};

// Whether a generator holds `state`, the 625 numbers of its `getstate()`, where a Twister has them.
inline bool has_layout(PyObject* generator, PyObject* state) {
    if (size_t(Py_TYPE(generator)->tp_basicsize) < sizeof(PyObject) + sizeof(Twister)) return false;
    if (!PyTuple_Check(state) || PyTuple_GET_SIZE(state) != Twister::WORDS + 1) return false;
    const Twister& twister = *Twister::inside(generator);
    for (int i = 0; i < Twister::WORDS; ++i)
        if (PyLong_AsUnsignedLongMask(PyTuple_GET_ITEM(state, i)) != twister.words[i]) return false;
    return PyLong_AsUnsignedLongMask(PyTuple_GET_ITEM(state, Twister::WORDS)) == unsigned(twister.index);
}

// Draws that can be taken back. No Python code may run between `begin` and `undo`.
class UndoableDraws {
public:
    void begin(Twister* source) {
        twister = source;
        start.index = source->index;
        saved = false;
    }

    double uniform() {
        if (twister->index + 2 > Twister::WORDS && !saved) {  // only a refill changes the words
            std::memcpy(start.words, twister->words, sizeof start.words);
            saved = true;
        }
        return twister->uniform();
    }

    void undo() {
        if (saved) *twister = start;
        twister->index = start.index;
    }

private:
    Twister *twister, start;
    bool saved;
};

}  // namespace enlu

#endif
