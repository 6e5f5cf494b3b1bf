#!/usr/bin/env bash
# Runs the tests on Python 3.15. Then it tests the engine and the twins as they would be built for a
# Python that is newer still, with CPython's public calls alone.
# shellcheck source=tests/platforms/common.sh
. tests/platforms/common.sh
enter_copy newest_python
fetch_python 3.15 "linux-$(uname -m | sed s/x86_64/64/)" pip
python/bin/python -m pip install --quiet --no-compile --requirement <(requirements)

python/bin/python setup.py --quiet build_ext --inplace
python/bin/python -m pytest --quiet --numprocesses=2 --dist=worksteal --ignore=tests/docs
python/bin/python examples/accelerate.py

forget_modules_that_look_inside() {
    find build deap_enlu \( -name '_engine.*.so' -o -name '_twins.*.so' -o -name '_plain.*.so' \) -delete
}
forget_modules_that_look_inside
trap forget_modules_that_look_inside EXIT
CPPFLAGS=-DENLU_PUBLIC_API python/bin/python setup.py --quiet build_ext --inplace
python/bin/python -m pytest --quiet --numprocesses=2 tests/test_*_properties.py tests/operators
python/bin/python examples/accelerate.py
