"""A stand-in for a simulation: reads a line of x and prints a line of f, until its input ends."""

import math
import sys

for line in sys.stdin:
    x = [float(word) for word in line.split()]
    shift = 1 / math.sqrt(len(x))
    f = [1 - math.exp(-sum((value - centre) ** 2 for value in x)) for centre in (shift, -shift)]
    print(*f, flush=True)
