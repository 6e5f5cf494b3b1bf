# shellcheck shell=bash
# What the scripts in this folder share. Each takes a Python that has the `test` extra and ziglang.
set -euo pipefail
python=$1
export DEAP_ENLU_REQUIRE_ENGINE=1 MAMBA_ROOT_PREFIX=$PWD/build/mamba

# Goes to a copy of the sources in build/NAME, so that the checkout keeps its own build.
enter_copy() {
    echo "== $1"
    mkdir -p "build/$1"
    (cd "build/$1" && rm -rf deap_enlu tests)
    tar --exclude '*.so' --exclude '*.pyd' --exclude _build.txt --exclude __pycache__ -cf - \
        deap_enlu tests examples data docs ./*.cff ./*.md ./*.py setup.cfg pyproject.toml | tar -xf - -C "build/$1"
    cd "build/$1"
    export PYTHONPATH=$PWD
}

require() {
    command -v "$1" > /dev/null || { echo "$1 is missing: install $2" >&2 && exit 1; }
}

# Puts conda-forge's Python of a version and for a platform into ./python.
fetch_python() {
    require micromamba "it from https://mamba.readthedocs.io"
    [ -d python/conda-meta ] || CONDA_OVERRIDE_OSX=13.0 micromamba create --yes --prefix "$PWD/python" --override-channels \
        --channel conda-forge --platform "$2" "python=$1" "${@:3}" > python.log
}

# What the package needs, and what its tests need beyond the notebooks and the manual.
requirements() {
    "$python" -c 'import configparser as c; p = c.ConfigParser(); p.read("setup.cfg")
print(p["options"]["install_requires"])'
    echo cython distributed hypothesis matplotlib openpyxl pandas pymoo pytest pytest-xdist setuptools sympy | tr ' ' '\n'
}
