"""The engine that runs a tape as machine code, by llvmlite."""

import ctypes
import mmap
import sys
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import llvmlite.binding as llvm
import numpy as np
from cachetools import LRUCache

from ..arithmetic import Array
from . import codegen, replayed, tiers
from .tracing import Program, Tape

WIDTH = 16
"""Runs stepped at once: several of the processor's vectors, which hides the latency of exp."""
CACHED_KERNELS = 96
_FEW_RUNS = 3  # Up to this many, one lane at a time is quicker.
_FEW_SINGLE_STEPS = 128  # As for a cycle's Jacobians: not worth compiling a wide kernel for.

_BRIEF_STEPS = 4096  # Over all runs: a fraction of a millisecond.
_ARGUMENTS = [ctypes.c_void_p] * len(codegen.ARRAYS) + [ctypes.c_int64] * len(codegen.INTEGERS)
_address: Callable[[Any], object] = (ctypes.c_char * 0).from_buffer
"""Of a writable, contiguous array. Several times quicker than NumPy's `ctypes.data`."""


def check_system() -> None:
    """Raises OSError where code cannot be compiled and run, at which LLVM itself would abort."""
    if sys.platform == "linux":
        # llvmlite's own check sees only SELinux's refusal, and not systemd's or the kernel's.
        mmap.mmap(-1, mmap.PAGESIZE, mmap.MAP_PRIVATE, mmap.PROT_WRITE | mmap.PROT_EXEC).close()
    llvm.check_jit_execution()
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    for name in codegen.LIBRARY_FUNCTIONS:
        try:
            llvm.add_symbol(name, ctypes.cast(library[name], ctypes.c_void_p).value)
        except AttributeError as error:
            raise OSError(f"the C library has no {name}") from error


def host_processor() -> tuple[str, str]:
    """Its name and its features, as LLVM writes them."""
    return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()


def _free(engine: llvm.ExecutionEngine, context: llvm.ContextRef) -> None:
    engine.close()
    context.close()


class _Kernel:
    """Machine code, which is freed once neither the cache nor a running call holds it."""

    def __init__(self, program: Program, width: int) -> None:
        # LLVM's global context would keep every constant that it had ever seen.
        context = llvm.create_context()
        module = llvm.parse_assembly(codegen.kernel_source(program, width), context)
        target = llvm.Target.from_triple(llvm.get_process_triple())
        machine = target.create_target_machine(*host_processor(), opt=2, jit=True)
        engine = llvm.create_mcjit_compiler(module, machine)
        engine.finalize_object()
        address = engine.get_function_address("kernel")
        self.releasing_gil = ctypes.CFUNCTYPE(None, *_ARGUMENTS)(address)
        self.holding_gil = ctypes.PYFUNCTYPE(None, *_ARGUMENTS)(address)
        weakref.finalize(self, _free, engine, context).atexit = False


_kernels: LRUCache[tuple[Program, int], _Kernel] = LRUCache(CACHED_KERNELS)
_cache_lock, _compiler_lock = threading.Lock(), threading.Lock()


def _kernel(program: Program, width: int) -> _Kernel:
    """While one thread compiles, the others can still run what is cached."""
    key = program, width
    with _cache_lock:
        kernel = _kernels.get(key)
    if kernel is None:
        with _compiler_lock:
            with _cache_lock:
                kernel = _kernels.get(key)
            kernel = kernel or _Kernel(program, width)
            with _cache_lock:
                _kernels[key] = kernel
    return kernel


def run(tape: Tape, state: Array, rounds: int, stride: int, kept: range, history: Array) -> Array:
    size = state.shape[1]
    steps = size * rounds * stride
    is_narrow = size <= _FEW_RUNS or steps == size <= _FEW_SINGLE_STEPS
    if is_narrow and tiers.should_replay(tape.program, steps):
        with suppress(ArithmeticError, ValueError):
            return replayed.run_on_floats(tape, state, rounds, stride, kept, history)
    if not is_narrow and size < WIDTH:
        runs, padded = np.arange(WIDTH) % size, np.empty((rounds, len(kept), WIDTH))
        end = run(tape.take(runs), state.take(runs, axis=1), rounds, stride, kept, padded)
        history[...] = padded[..., :size]
        return end[:, :size]
    kernel, end = _kernel(tape.program, 1 if is_narrow else WIDTH), np.empty(state.shape)
    addresses = map(_address, (tape.constants, state, end, history))
    # Other threads may run meanwhile, unless getting the GIL back would take longer than the work.
    function = kernel.holding_gil if steps <= _BRIEF_STEPS else kernel.releasing_gil
    function(*addresses, size, rounds, stride, kept.start, len(kept))
    return end
