#!/usr/bin/env bash
# Builds the package for Windows with MinGW, and runs the tests under wine. Further arguments go to pytest.
# shellcheck source=tests/platforms/common.sh
. tests/platforms/common.sh
require wine "Debian's wine and wine64"
require x86_64-w64-mingw32-g++-posix "Debian's g++-mingw-w64-x86-64-posix"
enter_copy windows

fetch_python 3.11 win-64 # 3.12 crashes wine 8
libraries=python/Lib/site-packages
[ -d $libraries/deap ] || "$python" -m pip install --quiet --no-compile --upgrade --target $libraries \
    --platform win_amd64 --python-version 3.11 --only-binary=:all: --requirement <(requirements) colorama tzdata

# MinGW's own maths rounds otherwise than Python's, and the twins would leave their work to DEAP.
printf '%s\n' EXPORTS pow log sin cos exp exp2 > maths.def
x86_64-w64-mingw32-dlltool --input-def maths.def --dllname ucrtbase.dll --output-lib libmaths.a
"$python" tests/platforms/cross.py .pyd x86_64-w64-mingw32-g++-posix -DMS_WIN64 -shared -static \
    -Wa,-mbig-obj -Ipython/include -- libmaths.a python/python311.dll

export WINEPREFIX=$PWD/wine WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml,winedbg.exe=;ucrtbase=n,b"
export MPLBACKEND=agg WINEPATH="Z:$PWD/python;Z:$PWD/python/Library/bin"
unset PYTHONPATH
echo "Z:$PWD" > $libraries/tested.pth
[ -d wine ] || wine winecfg -v win10
# Dask hangs under wine, so its tests are left out.
# Python fails to start under wine unless its three streams are pipes.
: | wine python/python.exe -m pytest --quiet --numprocesses=2 --dist=worksteal --ignore=tests/docs \
    -k "not dask" "${@:2}" 2>&1 | cat
