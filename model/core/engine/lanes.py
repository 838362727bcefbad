"""Writes LLVM's instructions for values that hold several runs, one in each lane."""

import struct
from collections.abc import Callable

Value = str | float | int
"""A register's name, or a constant for every lane. An int stands for a double's bits."""

FUNCTION_ATTRIBUTES = "nounwind alignstack(64)"
"""Vectors wait on the stack. Where they straddled cache lines, a kernel was up to 40% slower."""


class Lanes:
    """Each method writes one instruction, and returns the name of its result."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.doubles, self.integers, self.flags = (
            f"<{width} x {kind}>" for kind in ("double", "i64", "i1")
        )
        self.lines: list[str] = []
        self.declarations: set[str] = set()

    @staticmethod
    def text(value: Value) -> str:
        if isinstance(value, float):
            return f"splat (double 0x{struct.pack('>d', value).hex()})"
        return value if isinstance(value, str) else f"splat (i64 {value})"

    def assign(self, instruction: str) -> str:
        name = f"%r{len(self.lines)}"
        self.lines.append(f"{name} = {instruction}")
        return name

    def float_op(self, opcode: str, *operands: Value) -> str:
        return self.assign(f"{opcode} {self.doubles} {', '.join(map(self.text, operands))}")

    def integer_op(self, opcode: str, a: Value, b: Value) -> str:
        return self.assign(f"{opcode} {self.integers} {self.text(a)}, {self.text(b)}")

    def add(self, a: Value, b: Value) -> str:
        return self.float_op("fadd", a, b)

    def subtract(self, a: Value, b: Value) -> str:
        return self.float_op("fsub", a, b)

    def multiply(self, a: Value, b: Value) -> str:
        return self.float_op("fmul", a, b)

    def divide(self, a: Value, b: Value) -> str:
        return self.float_op("fdiv", a, b)

    def multiply_add(self, a: Value, b: Value, c: Value) -> str:
        """a b + c, in one instruction where the processor has it."""
        return self.intrinsic("fmuladd", a, b, c)

    def compare(self, predicate: str, a: Value, b: Value) -> str:
        """By LLVM's predicates: those that start with o are false for NaN."""
        return self.float_op(f"fcmp {predicate}", a, b)

    def select(self, flags: str, if_true: Value, if_false: Value) -> str:
        choices = ", ".join(f"{self.doubles} {self.text(x)}" for x in (if_true, if_false))
        return self.assign(f"select {self.flags} {flags}, {choices}")

    def to_bits(self, doubles: str) -> str:
        return self.assign(f"bitcast {self.doubles} {doubles} to {self.integers}")

    def from_bits(self, integers: str) -> str:
        return self.assign(f"bitcast {self.integers} {integers} to {self.doubles}")

    def intrinsic(self, name: str, *operands: Value) -> str:
        function = f"{self.doubles} @llvm.{name}.v{self.width}f64"
        self.declarations.add(f"declare {function}({', '.join([self.doubles] * len(operands))})")
        arguments = ", ".join(f"{self.doubles} {self.text(x)}" for x in operands)
        return self.assign(f"call {function}({arguments})")

    def subroutine_call(self, name: str, body: Callable[..., str], *operands: str) -> str:
        """As `body(self, *operands)`, but its instructions are written only once for all calls."""
        function = f"{self.doubles} @lanes.{name}"
        inner, names = Lanes(self.width), [f"%x{i}" for i in range(len(operands))]
        inner.lines.append(f"ret {self.doubles} {body(inner, *names)}")
        formal, actual = (", ".join(f"{self.doubles} {x}" for x in xs) for xs in (names, operands))
        head = f"define internal {function}({formal}) {FUNCTION_ATTRIBUTES} {{"
        self.declarations |= {*inner.declarations, "\n".join([head, *inner.lines, "}"])}
        return self.assign(f"call {function}({actual})")

    def library_call(self, name: str, *operands: str) -> str:
        """A function of the C library, on one lane after another."""
        self.declarations.add(f"declare double @{name}({', '.join(['double'] * len(operands))})")
        results = "poison"
        for lane in range(self.width):
            scalars = [
                self.assign(f"extractelement {self.doubles} {x}, i32 {lane}") for x in operands
            ]
            result = self.assign(
                f"call double @{name}({', '.join(f'double {x}' for x in scalars)})"
            )
            results = self.assign(
                f"insertelement {self.doubles} {results}, double {result}, i32 {lane}"
            )
        return results
