"""Compile the extension modules. The metadata is in setup.cfg.

Either every module is compiled, or none is: the modules share C types, so a part of them would not
work. With none the install still succeeds, and the package runs as plain Python.
DEAP_ENLU_REQUIRE_ENGINE=1 makes a failed compilation an error instead.
"""

import os
import re
import shutil
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

PACKAGE = Path("deap_enlu")
REPORT = PACKAGE / "_build.txt"  # deap_enlu/_install.py reads it, and says what it holds
REQUIRED = os.environ.get("DEAP_ENLU_REQUIRE_ENGINE") == "1"

# A fused multiply-add rounds once where Python rounds twice, so distances would differ from DEAP's.
GNU_FLAGS = ["-std=c++17", "-O3", "-g0", "-ffp-contract=off"]
MSVC_FLAGS = ["/std:c++17", "/O2", "/fp:precise", "/EHsc", "/bigobj"]

LINK_FLAGS = []
if os.environ.get("DEAP_ENLU_SANITIZE") == "1":
    LINK_FLAGS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    GNU_FLAGS += [*LINK_FLAGS, "-O1", "-g1", "-fno-wrapv", "-D_GLIBCXX_ASSERTIONS"]


class BuildExtensions(build_ext):
    """Build all the modules or none, and leave a report of which it was."""

    def run(self) -> None:
        homes = [Path(self.build_lib), *[Path()] * bool(self.inplace)]
        try:
            super().run()
            report = ["compiled", *(each.name for each in self.extensions)]
        except (BaseError, CCompilerError) as error:
            if REQUIRED:
                raise
            self.warn(f"installing without any compiled module: {error}")
            for home in homes:
                for each in self.extensions:
                    (home / self.get_ext_filename(each.name)).unlink(missing_ok=True)
            self.extensions = []
            report = ["compiler failed" if self.found_compiler() else "no compiler"]
        for home in homes:
            (home / PACKAGE).mkdir(parents=True, exist_ok=True)
            (home / REPORT).write_text("\n".join(report) + "\n")

    def build_extensions(self) -> None:
        flags = MSVC_FLAGS if self.compiler.compiler_type == "msvc" else GNU_FLAGS
        for each in self.extensions:
            each.extra_compile_args = flags
            each.extra_link_args = LINK_FLAGS
        # Set here, because an editable install resets the command's options.
        self.parallel = 1 if os.name == "nt" else os.cpu_count()
        super().build_extensions()

    def found_compiler(self) -> bool:
        if getattr(self.compiler, "compiler_type", None) == "msvc":
            return self.compiler.initialized
        command = getattr(self.compiler, "compiler_cxx", None)
        return bool(command and shutil.which(command[0]))


def extensions() -> list[Extension]:
    """Translate every .pyx to C++, and every .py that has a .pxd beside it."""
    typed_python = [path for path in PACKAGE.rglob("*.py") if path.with_suffix(".pxd").exists()]
    found = cythonize(
        [
            Extension(".".join(path.with_suffix("").parts), [path.as_posix()], language="c++")
            for path in sorted([*PACKAGE.rglob("*.pyx"), *typed_python])
        ],
        build_dir="build/cython",
        compiler_directives={"language_level": 3, "annotation_typing": False},
        nthreads=os.cpu_count() if sys.platform == "linux" else 0,
    )
    for each in found:  # only now, or Cython would copy all the headers into its build folder
        each.include_dirs = ["."]
        each.depends = [header.as_posix() for header in sorted(PACKAGE.rglob("*.hpp"))]
    return found


def description() -> str:
    """Return the README without its pictures and links to files, which a package index lacks."""
    text = re.sub(r"!\[[^]]*]\((?!https?:)[^)]*\)\n*", "", Path("README.md").read_text("utf-8"))
    return re.sub(r"\[([^]]*)]\((?!https?:)[^)]*\)", r"\1", text)


if __name__ == "__main__":  # the processes that Cython starts may import this file
    setup(
        long_description=description(),
        ext_modules=extensions(),
        cmdclass={"build_ext": BuildExtensions},
    )
