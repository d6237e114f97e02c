"""Count the ordered binary Golay pairs of each length up to 10, by testing every candidate."""

import numpy as np

import golayfast as gf


def count_pairs(length: int) -> int:
    bits = np.arange(2**length)[:, np.newaxis] >> np.arange(length) & 1
    sequences = gf.from_phases(bits, 2).astype(np.int8)
    # Views, so that the 4^length candidates need no memory of their own here.
    a, b = np.broadcast_arrays(sequences[:, np.newaxis], sequences[np.newaxis, :])
    return int(np.count_nonzero(gf.is_complementary(a, b, axes=-1)))


def main() -> None:
    print("length  candidates  pairs")
    for length in range(1, 11):
        print(f"{length:6}  {4**length:10}  {count_pairs(length):5}")


if __name__ == "__main__":
    main()
