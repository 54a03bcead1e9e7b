"""The one place where numba's options are set."""

import contextlib
import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from cvtables_generators.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])


def _is_ours(compilation: Any) -> bool:
    function = getattr(compilation.data["dispatcher"], "py_func", None)
    return str(getattr(function, "__module__", "")).startswith("cvtables_generators")


class _CompileLog(event.Listener):  # type: ignore[misc]
    """Logs each compilation, so that an application can explain the wait."""

    def on_start(self, compilation: Any) -> None:
        if _is_ours(compilation):
            logging.getLogger(__name__).info("compiling %s", compilation.data["dispatcher"].py_func)

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _CompileLog())


def kernel(function: Function) -> Function:
    """Compile `function` on first use, and keep the machine code on disk where that is possible.

    Kernels release the GIL and leave threads to the caller: numba's own thread pools abort under
    concurrent calls or after a fork. Division follows IEEE rules, so loops can be vectorized.
    """
    return _compile(function)


def inner(function: Function) -> Function:
    """A part of other kernels, which compiles quickly because it needs no way in from Python.

    Its machine code is copied into each caller. Called from Python, it runs as a plain function.
    """
    return cast(Function, register_jitable(error_model="numpy", forceinline=True)(function))


def inlined(function: Function) -> Function:
    """A small kernel of a hot loop, compiled anew into each caller. That is slow to compile."""
    return _compile(function, inline="always")


def reordered(function: Function) -> Function:
    """A kernel whose sums may be reordered and fused, which lets reductions use vector lanes."""
    return _compile(function, fastmath={"reassoc", "contract"})


def _compile(function: Function, **options: Any) -> Function:
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = numba.njit(**options)(function)
    with contextlib.suppress(RuntimeError):  # no folder can be written, so nothing is kept
        dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)
