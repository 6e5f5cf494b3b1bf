// Letting Ctrl-C end a long loop.
#ifndef DEAP_ENLU_CORE_INTERRUPTS_HPP
#define DEAP_ENLU_CORE_INTERRUPTS_HPP

#include <chrono>
#include <cstddef>
#include <stdexcept>

namespace enlu {

// Runs the handlers of pending signals, and returns -1 if one has raised an error. A binding sets it.
inline int (*check_signals)() = nullptr;

// Make one before a loop whose length has no bound, and call `poll` in each round. It may throw,
// as an allocation may. A loop that ends within PERIOD never runs a handler.
class Interrupts {
public:
    void poll() {
        if (++rounds % STRIDE == 0) check();
    }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr size_t STRIDE = 16;  // rounds between two looks at the clock
    static constexpr std::chrono::milliseconds PERIOD{20};

    void check() {
        Clock::time_point now = Clock::now();
        if (rounds == STRIDE) last = now;
        if (now - last < PERIOD) return;
        last = now;
        if (check_signals && check_signals()) throw std::runtime_error("interrupted");
    }

    size_t rounds = 0;
    Clock::time_point last;
};

}  // namespace enlu

#endif
