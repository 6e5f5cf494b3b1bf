#!/usr/bin/env bash
# Builds the package with Clang and libc++, tests the engine and the twins, and runs the examples.
# shellcheck source=tests/platforms/common.sh
. tests/platforms/common.sh
enter_copy clang

# Zig would otherwise compile for this very processor.
c="$python -m ziglang cc -mcpu=baseline" cxx="$python -m ziglang c++ -mcpu=baseline"
shared=$("$python" -c 'import sys; print("-shared", "-undefined dynamic_lookup" * (sys.platform == "darwin"))')
CC=$c CXX=$cxx LDSHARED="$cxx $shared" LDCXXSHARED="$cxx $shared" \
    "$python" setup.py --quiet build_ext --inplace

"$python" -m pytest --quiet --numprocesses=2 tests/test_*_properties.py tests/{fitness,operators,ranking,rules} \
    tests/test_{halloffame,interrupts,nsga3,safety}.py tests/textbook/test_{levels,sorts}.py
"$python" examples/steady_nsga2.py
"$python" examples/accelerate.py
