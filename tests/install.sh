#!/usr/bin/env bash
# Installs the last commit in four ways, outside the checkout, and runs the example on each.
set -euo pipefail
repository=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset DEAP_ENLU_REQUIRE_ENGINE
"$1" -m venv venv
export PATH="$work/venv/bin:$PATH"
git clone --quiet "$repository" source
pip install --quiet build matplotlib
python -m build --outdir dist source > build.log

install() {
    pip uninstall --quiet --yes deap-enlu 2> /dev/null
    pip install --quiet --no-cache-dir "$1"
}

for package in dist/*.whl dist/*.tar.gz "git+file://$repository"; do
    echo "== $package"
    install "$package"
    python -W error::RuntimeWarning:deap_enlu source/examples/steady_nsga2.py | tee example.log
    grep -Eq '^kernel: +(avx|portable)' example.log
done

echo "== without a compiler"
CC=missing CXX=missing install dist/*.tar.gz
python source/examples/steady_nsga2.py --generations 5 2> warnings.log | tee example.log
grep -Eq '^kernel: +textbook' example.log
test "$(grep -c 'without its compiled engine' warnings.log)" = 1
echo "all four installs work"
