#!/usr/bin/env bash
# Tests the checkout's build with older releases of DEAP, and with the oldest threadpoolctl.
# shellcheck source=tests/platforms/common.sh
. tests/platforms/common.sh

use() {
    echo "== $*"
    export PYTHONPATH=$PWD/build/libraries/$1
    [ -d "$PYTHONPATH" ] || "$python" -m pip install --quiet --no-deps --target "$PYTHONPATH" "$@"
}

for release in 1.4.1 1.4.3; do
    use "deap==$release" threadpoolctl==3.5.0
    "$python" -m pytest --quiet --numprocesses=2 tests/operators tests/test_{deap_runs,neighbours}.py
done

use deap==1.4.2 # its selSPEA2 has a fault, which must stay its own
"$python" -c 'import deap_enlu; assert "selSPEA2" not in str(deap_enlu.accelerate())'

use deap==1.3.3
"$python" -m deap_enlu --accelerate examples/plain_deap.py 2> build/libraries/warnings | grep hypervolume
grep "runs without acceleration" build/libraries/warnings
