"""order.py COUNT SEED prints the numbers below COUNT in NumPy's random order for SEED."""

import sys

import numpy

count, seed = map(int, sys.argv[1:])
print(*numpy.random.default_rng(seed).permutation(count))
