#!/usr/bin/env bash
# Installs the last commit in four ways, outside the checkout, and runs the tutorials on each.
set -euo pipefail
repository=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset DEAP_ENLU_REQUIRE_ENGINE
"$1" -m venv venv
export PATH="$work/venv/bin:$PATH"
git clone --quiet "$repository" source
pip install --quiet build matplotlib pandas
python -m build --outdir dist source > build.log

install() {
    pip uninstall --quiet --yes deap-enlu 2> /dev/null
    pip install --quiet --no-cache-dir "$1"
}

tutorials() {
    python source/tests/docs/samples.py source/docs/tutorials/*.md
}

kernel() {
    python -c 'import deap_enlu; print(deap_enlu.active_kernel())'
}

for package in dist/*.whl dist/*.tar.gz "git+file://$repository"; do
    echo "== $package"
    install "$package"
    kernel | grep -E '^(avx|portable)'
    tutorials
done

echo "== without a compiler"
CC=missing CXX=missing install dist/*.tar.gz
kernel 2> warnings.log | grep -x textbook
test "$(grep -c 'without its compiled engine' warnings.log)" = 1
tutorials
echo "all four installs work"
