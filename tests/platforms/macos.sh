#!/usr/bin/env bash
# Compiles every module for macOS on ARM64, with Clang and libc++. Nothing is linked or run.
# shellcheck source=tests/platforms/common.sh
. tests/platforms/common.sh
enter_copy macos
fetch_python 3.13 osx-arm64 --no-deps
"$python" tests/platforms/cross.py .o "$python" -m ziglang c++ -target aarch64-macos -c \
    -Ipython/include/python3.13 -Wno-nullability-completeness -- -O0
