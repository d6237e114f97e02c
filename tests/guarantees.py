"""Measures of what every generator promises: fixed values, an alphabet and a memory bound."""

import hashlib
import tracemalloc

import numpy as np
import oracle


def digest(results):
    """A fingerprint of shapes and values (to 6 decimals), the same in any dtype and on any CPU.

    People put these sequences in hardware. If a digest changes, fix the code, not the digest.
    """
    sha = hashlib.sha256()
    for result in results:
        values = np.stack([oracle.plain(member) for member in result])
        sha.update(repr(values.shape).encode())
        sha.update(np.rint(1e6 * np.stack([values.real, values.imag])).astype("<i4").tobytes())
    return sha.hexdigest()[:16]


def memory_ratio(build):
    """The most memory in use during `build()`, over the size of its result."""
    tracemalloc.start()
    try:
        result = build()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    return peak / sum(member.nbytes for member in result)


def is_over(q, members):
    """Whether every value is a q-th root of unity."""
    return all(np.allclose(oracle.plain(member) ** q, 1, rtol=0, atol=1e-9) for member in members)


def same_values(members, others):
    return all(
        np.array_equal(oracle.plain(x), oracle.plain(y))
        for x, y in zip(members, others, strict=True)
    )
