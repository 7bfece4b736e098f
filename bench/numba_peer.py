#!/usr/bin/python3
"""A compiled, threaded cross-tabulation: numba_peer.py A.tif B.tif ...

It prints what `numpy_peer.py matrix` does. Its machine code is cached, so only the first run pays for compiling.
"""
import sys
from typing import Any

import numba
import numpy as np
from numpy_peer import print_pairs, strips


def count_pairs(earlier: Any, later: Any, counts: Any) -> None:
    for cell in range(earlier.size):
        counts[np.uint16(earlier[cell]) << 8 | later[cell]] += 1


count_compiled = numba.njit(count_pairs, nogil=True, cache=True)


def pairs(maps: list[Any]) -> Any:
    counts = np.zeros((len(maps) - 1, 65536), np.int64)
    for step, row in enumerate(counts):
        count_compiled(maps[step], maps[step + 1], row)
    return counts


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    print_pairs(strips(sys.argv[1:], pairs))
