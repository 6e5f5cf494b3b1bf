"""`python -m deap_enlu --accelerate`: run a script as Python would, with DEAP accelerated."""

import builtins
import importlib.util
import os
import pkgutil
import runpy
import sys
import warnings
from importlib.machinery import ModuleSpec, SourceFileLoader
from types import ModuleType, TracebackType
from typing import Any, NoReturn

import deap_enlu
from deap_enlu._shadowing import unload_shadowed_modules

USAGE = "python -m deap_enlu --accelerate (SCRIPT | -m MODULE) [ARGS ...]"


def launch(arguments: list[str]) -> None:
    """Run the script or module that `arguments` name. The other arguments are its own."""
    is_module = arguments[:1] == ["-m"]
    if len(arguments) <= is_module or arguments[is_module].startswith("-"):
        _refuse(f"--accelerate needs a script, or -m and a module\nusage: {USAGE}")
    main = sys.modules["__main__"] = ModuleType("__main__")
    vars(main).update(__builtins__=builtins)
    if sys.version_info < (3, 14):
        main.__annotations__ = {}
    if "deap" in sys.modules:
        _accelerate()
    else:
        sys.meta_path.insert(0, _AccelerateOnImport())
    # `python -m` calls this function. Unlike `run_module`, it leaves `__main__` in place when the
    # module ends, where threads, process pools and `atexit` functions still need it.
    run_as_main = runpy._run_module_as_main  # type: ignore[attr-defined]
    try:
        if is_module:
            sys.argv[:] = ["-m", *arguments[2:]]
            run_as_main(arguments[1])
            return
        sys.argv[:] = arguments
        path = os.path.join(os.getcwd(), arguments[0])
        if os.name == "nt":  # where Python also normalises it
            path = os.path.abspath(path)
        has_first_entry = not getattr(sys.flags, "safe_path", sys.flags.isolated)
        if pkgutil.get_importer(path) is not None:  # a folder or a zip file, with a `__main__.py`
            sys.path[:has_first_entry] = [path]
            unload_shadowed_modules()
            run_as_main("__main__", alter_argv=False)
            return
        if has_first_entry:
            sys.path[0] = os.path.dirname(os.path.realpath(path))
            unload_shadowed_modules()
        loader = SourceFileLoader("__main__", path)
        vars(main).update(__file__=path, __loader__=loader)
        if sys.version_info < (3, 15):
            vars(main).update(__cached__=None)
        exec(compile(_read(path), path, "exec", dont_inherit=True), vars(main))
    except SystemExit:
        raise
    except BaseException as error:
        _report_from(error.__traceback__ and error.__traceback__.tb_next)
        raise


def _read(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError as error:
        _refuse(f"can't open file {path!r}: {error.strerror}")


def _refuse(message: str) -> NoReturn:
    print(f"python -m deap_enlu: error: {message}", file=sys.stderr)
    sys.exit(2)


def _report_from(first_frame: TracebackType | None) -> None:
    """Make Python's report of the uncaught error begin at the script's own first frame."""
    report = sys.excepthook

    def report_once(kind: type[BaseException], error: BaseException, _: Any) -> None:
        sys.excepthook = report
        report(kind, error.with_traceback(first_frame), first_frame)

    sys.excepthook = report_once


class _AccelerateOnImport:
    """An import hook that calls `accelerate()` as soon as the script has imported DEAP.

    An earlier call would import NumPy and DEAP before the script has had the chance to set
    variables such as `OMP_NUM_THREADS`, or to change `sys.path`.
    """

    searching = False

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        # A part of this package imports DEAP too. It must be complete before `accelerate` uses it.
        if self.searching or not (name == "deap" or name.startswith("deap_enlu.")):
            return None
        self.searching = True
        try:
            spec: Any = importlib.util.find_spec(name)
        finally:
            self.searching = False
        if spec is None or spec.loader is None:
            return spec
        loader, execute = spec.loader, spec.loader.exec_module

        def execute_and_accelerate(module: ModuleType) -> None:
            loader.exec_module = execute
            if self not in sys.meta_path:
                return execute(module)
            sys.meta_path.remove(self)
            try:
                execute(module)
            except BaseException:  # the script may catch it, and import DEAP afterwards
                sys.meta_path.insert(0, self)
                raise
            _accelerate()

        loader.exec_module = execute_and_accelerate
        return spec


def _accelerate() -> None:
    try:
        accelerate = deap_enlu.accelerate
    except Exception as error:  # such as that of a DEAP that is too old
        warnings.warn(f"the script runs without acceleration: {error}", RuntimeWarning, 2)
    else:
        accelerate()
