"""Compile the extension modules. The metadata is in setup.cfg.

Without a compiler the install still succeeds, and the package runs as plain Python.
DEAP_ENLU_REQUIRE_ENGINE=1 makes a failed compilation an error instead.
"""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

PACKAGE = Path("deap_enlu")
REQUIRED = os.environ.get("DEAP_ENLU_REQUIRE_ENGINE") == "1"

# A fused multiply-add rounds once where Python rounds twice, so distances would differ from DEAP's.
GNU_FLAGS = ["-std=c++17", "-O3", "-g0", "-ffp-contract=off"]
MSVC_FLAGS = ["/std:c++17", "/O2", "/fp:precise", "/EHsc"]

LINK_FLAGS = []
if os.environ.get("DEAP_ENLU_SANITIZE") == "1":
    LINK_FLAGS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    GNU_FLAGS += [*LINK_FLAGS, "-O1", "-g1", "-fno-wrapv", "-D_GLIBCXX_ASSERTIONS"]


class BuildExtensions(build_ext):
    """Pick the flags once the compiler is known."""

    def build_extensions(self) -> None:
        flags = MSVC_FLAGS if self.compiler.compiler_type == "msvc" else GNU_FLAGS
        for extension in self.extensions:
            extension.extra_compile_args = flags
            extension.extra_link_args = LINK_FLAGS
            extension.optional = not REQUIRED
        # Set here, because an editable install resets the command's options.
        self.parallel = 1 if os.name == "nt" else os.cpu_count()
        super().build_extensions()


def extension(source: Path) -> Extension:
    return Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        include_dirs=[source.parent.as_posix(), "."],
        depends=[header.as_posix() for header in sorted(PACKAGE.rglob("*.hpp"))],
        language="c++",
    )


# Every .pyx is compiled, and so is every .py that has a .pxd beside it.
typed_python = [path for path in PACKAGE.rglob("*.py") if path.with_suffix(".pxd").exists()]
sources = sorted([*PACKAGE.rglob("*.pyx"), *typed_python])

if __name__ == "__main__":  # the processes that Cython starts may import this file
    setup(
        ext_modules=cythonize(
            [extension(source) for source in sources],
            build_dir="build/cython",
            compiler_directives={"language_level": 3, "annotation_typing": False},
            nthreads=os.cpu_count() if sys.platform == "linux" else 0,
        ),
        cmdclass={"build_ext": BuildExtensions},
    )
