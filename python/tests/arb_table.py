"""Arb's values of the operations on doubles, for src/number/tests/arb.rs.

    python python/tests/arb_table.py [CASES] > tests/data/arb.txt

Each branch of the routine behind an operation gets its edges, and CASES random arguments (default 4).
The branches are those of src/number/interval.rs and of libm 0.2.16.
"""

import math
import operator
import random
import struct
import sys
from itertools import pairwise

from flint import arb, ctx

HEADER = """\
# Written by python/tests/arb_table.py: an operation, its arguments, and the last double that is not above its value.
# The value equals that double (=), or lies between it and the next (>).
"""

MAX, LEAST, LEAST_NORMAL = sys.float_info.max, 5e-324, sys.float_info.min
RESIDUAL_FLOOR = 1e-280

OPERATIONS = {
    "pi": arb.pi,
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "pow": operator.pow,
    "sqrt": arb.sqrt,
    "exp": arb.exp,
    "ln": arb.log,
    "sin": arb.sin,
    "cos": arb.cos,
    "atan": arb.atan,
}


def from_bits(bits):
    return struct.unpack("<d", struct.pack("<Q", bits))[0]


def to_bits(x):
    return struct.unpack("<Q", struct.pack("<d", x))[0]


def high_words(*words):
    """libm tells its branches apart by the upper 32 bits of an argument."""
    return [from_bits(word << 32) for word in words]


def row(name, *arguments):
    # Enough bits for the exact sum of any two doubles, and for x − sin x at the least one.
    for bits in (200, 4000):
        with ctx.workprec(bits):
            value = OPERATIONS[name](*map(arb, arguments))
            near = max(-MAX, min(MAX, float(value.mid())))
            for below in (near, math.nextafter(near, -math.inf)):
                if value == below or below < value < math.nextafter(below, math.inf):
                    return " ".join([name, *map(repr, arguments), "=" if value == below else ">", repr(below)])
    raise ArithmeticError(f"Arb cannot place {name}{arguments}")


class Cases:
    def __init__(self, count):
        self.rng, self.repeats = random.Random(0), range(count)

    def between(self, lo, hi):
        """A positive double, with every one in the range as likely."""
        return from_bits(self.rng.randint(to_bits(lo), to_bits(hi)))

    def signed(self, x):
        return self.rng.choice([x, -x])

    def branches(self, *edges):
        """Both sides of each edge, and random doubles from each to the next."""
        for lo, hi in pairwise(edges):
            yield from (lo, math.nextafter(lo, hi), math.nextafter(hi, lo))
            yield from (self.between(lo, hi) for _ in self.repeats)
        yield edges[-1]

    def arithmetic(self):
        # Sizes of a result or an operand: subnormal, with a residual that may underflow, plain, and near overflow.
        sizes = (LEAST, LEAST_NORMAL, 1e-292, RESIDUAL_FLOOR, 0.5, 2.0, 1e307, MAX)
        for size in self.branches(*sizes):
            yield "sqrt", size
        for name in ("add", "sub"):
            for size in self.branches(*sizes):
                for other in (self.between(size / 4, min(4 * size, MAX)), self.between(LEAST, MAX)):
                    yield name, self.signed(size), self.signed(other)
            # Two-sum overflows here although the sum does not.
            yield name, MAX, (-1.5 if name == "add" else 1.5) * math.ulp(MAX)
        for size in self.branches(*sizes):
            other = self.between(max(LEAST, size / 1e308), min(MAX, size * 1e308))
            yield "mul", self.signed(size / other), self.signed(other)
            yield "mul", self.signed(size), self.signed(self.between(0.25, 4.0))
        for size in self.branches(*sizes):
            for other in (self.between(0.25, 4.0), self.between(LEAST, MAX)):
                yield "div", self.signed(size), self.signed(other)

    def exp_and_ln(self):
        # 1 + x; no reduction; one ln 2; many; a subnormal result; overflow; underflow.
        edges = [LEAST, *high_words(0x3E300001, 0x3FD62E43, 0x3FF0A2B2), 708.3964185322641, 709.782712893384]
        for sign in (1, -1):
            for x in self.branches(*edges, 745.1332191019411, 1e6):
                yield "exp", sign * x
        # Subnormals are scaled first, and the mantissa is brought within a factor √2 of 1.
        root_half, root_two = high_words(0x3FE6A09E, 0x3FF6A09E)
        for x in self.branches(LEAST, LEAST_NORMAL, root_half, 1 - 1e-9, 1.0, 1 + 1e-9, root_two, MAX):
            yield "ln", x

    def angles(self):
        for x in self.branches(LEAST, LEAST_NORMAL, 2.0**-27, 7 / 16, 11 / 16, 19 / 16, 39 / 16, 2.0**66, MAX):
            yield "atan", self.signed(x)
        # No series; no reduction; one to four quarter turns; up to 2^20 of them; the long reduction.
        edges = high_words(0x3E46A09E, 0x3E500000, 0x3FE921FC, 0x4002D97D, 0x400F6A7B, 0x4015FDBD, 0x401C463C)
        angles = list(self.branches(LEAST, *edges, *high_words(0x413921FB), 1e15, 1e17, MAX))
        # Next to a multiple of π/2 the reduction cancels, and takes a second and a third round.
        drawn = [self.rng.randrange(2 ** self.rng.randint(3, 52)) + 1 for _ in self.repeats for _ in range(3)]
        for quarter_turns in (1, 2, 3, 4, 29, 204551, *drawn):
            near = quarter_turns * (math.pi / 2)
            angles += [near + self.signed(steps) * math.ulp(near) for steps in (0, 1, 2**20, 2**33)]
        for name in ("sin", "cos"):
            yield from ((name, self.signed(x)) for x in angles)

    def powers(self):
        # The error of ln x is multiplied by y, so the exponent is chosen for a result near each end of the range.
        def exponents(x):
            with ctx.workprec(100):
                twos = float((arb(x).log() / arb(2).log()).mid())
            ranges = [(-1080, -1020), (-1020, -900), (-0.5, 0.5), (900, 1023), (1023, 1025)]
            return [self.rng.uniform(*ends) / twos for ends in ranges]

        # The mantissa's three ranges, and bases so near to 1 that the exponent passes 2^31.
        mantissas = high_words(0x3FEBB67A, 0x3FF3988F, 0x3FFBB67A)
        near_one = [1 - 2.0**-20, 1 - 2.0**-23, 1 - 2.0**-40, 1 + 2.0**-40, 1 + 2.0**-23, 1 + 2.0**-20]
        for x in self.branches(*sorted([LEAST, LEAST_NORMAL, 0.5, *mantissas, *near_one, 2.0, MAX])):
            yield from (("pow", x, y) for y in exponents(x) if x != 1)
        yield "pow", 1 + 764401755 / 2**52, 134617245802043 / 2**15
        for y in self.branches(2.0**30, 2.0**31, 2.0**31 + 2048, 1e15, 2.0**64, 1e20):
            for x in (1 + self.signed(self.rng.uniform(300, 700)) / y, self.between(0.5, 2.0)):
                yield "pow", x, self.signed(y)
        # libm's special exponents, and those that are multiplied out.
        for x in self.branches(LEAST, 1e-154, 0.5, 2.0, 1e154, MAX):
            yield "pow", x, 0.5
            yield from (("pow", self.signed(x), self.signed(float(y))) for y in (self.rng.randint(0, 3), 7))
        for _ in self.repeats:
            for y in (self.rng.randrange(10**digits, 10 ** (digits + 1)) for digits in (3, 8, 13)):
                yield "pow", self.signed(1 + self.rng.uniform(-500, 500) / y), self.signed(float(y))


def table(count=4):
    cases = Cases(count)
    every = [("pi",), *cases.arithmetic(), *cases.exp_and_ln(), *cases.angles(), *cases.powers()]
    return HEADER + "".join(row(*case) + "\n" for case in every)


if __name__ == "__main__":
    sys.stdout.write(table(*map(int, sys.argv[1:])))
