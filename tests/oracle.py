"""The definitions, in obvious NumPy. Nothing here is shared with the library."""

import itertools

import numpy as np

CI8 = np.dtype([("re", "i1"), ("im", "i1")])


def plain(x):
    """As complex128, float64 or int64, in which the tests' sums are exact."""
    x = np.asarray(x)
    if x.dtype.names:
        return x[x.dtype.names[0]] + 1j * x[x.dtype.names[1]].astype(float)
    return x.astype({"c": complex, "f": float, "O": object}.get(x.dtype.kind, np.int64))


def full(x, y):
    """c[k] = Σ x[n+k]·conj(y[n]) at every lag, 1-D or 2-D."""
    x, y = plain(x), plain(y)
    if x.ndim == 1:
        return np.convolve(x, np.conj(y[::-1]))
    c = np.zeros(np.add(x.shape, y.shape) - 1, np.result_type(x, y))
    for i, j in itertools.product(range(len(x)), range(len(y))):
        c[i - j + len(y) - 1] += full(x[i], y[j])
    return c


def correlate(x, y=None, mode="full", maxlag=None):
    y = x if y is None else y
    c = full(x, y)
    for axis, (n, m) in enumerate(zip(np.shape(x), np.shape(y), strict=True)):
        lags = np.arange(1 - m, n)
        if maxlag is not None:
            wanted = np.arange(-maxlag, maxlag + 1)
        elif mode == "same":
            wanted = lags[(len(lags) - n) // 2 :][:n]
        elif mode == "valid":
            wanted = np.arange(min(0, n - m), max(0, n - m) + 1)
        else:
            wanted = np.arange(n) if mode == "periodic" else lags
        c = np.moveaxis(c, axis, 0)
        if mode == "periodic":
            folded = np.zeros((n, *c.shape[1:]), c.dtype)
            np.add.at(folded, lags % n, c)
            c = folded[wanted % n]
        else:
            padded = np.concatenate([c, np.zeros_like(c[:1])])
            c = padded[np.where((wanted > -m) & (wanted < n), wanted + m - 1, -1)]
        c = np.moveaxis(c, 0, axis)
    return c


def periodic(a, b):
    """The paper's R(τ) = Σ a[n]·conj(b[n+τ mod L])."""
    a, b = plain(a), plain(b)
    axes = tuple(range(a.ndim))
    sums = [np.vdot(np.roll(b, np.negative(t), axes), a) for t in np.ndindex(a.shape)]
    return np.reshape(sums, a.shape)


def is_complementary(*sequences):
    total = sum(full(s, s) for s in sequences).ravel()
    return bool(np.all(np.abs(np.delete(total, total.size // 2)) < 1e-6))


def has_zone(sequences, zone):
    """Whether every periodic correlation is zero for |τ| < zone, bar the autocorrelation peaks."""
    for (i, a), (j, b) in itertools.product(enumerate(sequences), repeat=2):
        r = correlate(a, b, "periodic")
        if i == j:
            r.flat[0] = 0
        inside = np.ix_(*(np.arange(1 - z, z) % n for z, n in zip(zone, r.shape, strict=True)))
        if np.any(np.abs(r[inside]) > 1e-6):
            return False
    return True


def zone_width(*sequences):
    """The 1-D zone width, from the first lag on either side at which a correlation is not zero."""
    width = n = len(sequences[0])
    for (i, a), (j, b) in itertools.product(enumerate(sequences), repeat=2):
        lags = np.flatnonzero(np.abs(correlate(a, b, "periodic")) > 1e-6)
        width = min([width, *(min(k, n - k) for k in lags if k or i != j)])
    return int(width)


def random_values(rng, kind, shape):
    """Random "int8", "ci8", "binary" (int8) or "quaternary" (ci8) values."""
    shape = tuple(np.atleast_1d(shape))
    if kind == "binary":
        return rng.choice(np.array([-1, 1], np.int8), shape)
    if kind == "quaternary":
        return np.array([(1, 0), (0, 1), (-1, 0), (0, -1)], CI8)[rng.integers(4, size=shape)]
    values = rng.integers(-128, 128, (*shape, 2), dtype=np.int8)
    values[rng.random(values.shape) < 0.1] = -128
    return values.view(CI8)[..., 0] if kind == "ci8" else values[..., 0].copy()
