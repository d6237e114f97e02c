/* Correlation of units by XOR and population count, with lags across the lanes.
 *
 * For +-1 data, the sum over an overlap of L samples is L - 2 d, where d counts the signs that
 * differ. A unit of {+-1, +-i} times (1 + i) is u + i v with u, v = +-1, so
 *
 *   2 x conj(y) = (ux uy + vx vy) + i (vx uy - ux vy),
 *   re = L - d(ux, uy) - d(vx, vy),    im = d(ux, vy) + d(vx, -uy) - L.
 *
 * Needs: LANES, ivec, i_load, i_store, i_set, i_and, i_xor, i_add, i_funnel, match_bytes,
 * match_pairs, and a counter: tally() adds a vector's ones to it, up to TALLY_LIMIT times, and
 * tally_total() gives each lane's count. */

KERNEL ptrdiff_t pack_bits(const gf_bitplanes *planes, const int8_t *source, ptrdiff_t words,
                           bool is_complex)
{
    const gf_bitplanes to = *planes;
    ptrdiff_t units = 0;
    for (ptrdiff_t w = 0; w < words; w++) {
        uint32_t present;
        if (is_complex) {
            const int8_t *pairs = source + 64 * w;
            const uint32_t minus_one = match_pairs(pairs, -1, 0);
            const uint32_t u = minus_one | match_pairs(pairs, 0, 1);
            const uint32_t v = minus_one | match_pairs(pairs, 0, -1);
            present = u | v | match_pairs(pairs, 1, 0);
            to.u[w] = u;
            to.v[w] = v;
        } else {
            const uint32_t u = match_bytes(source + 32 * w, -1);
            present = u | match_bytes(source + 32 * w, 1);
            to.u[w] = u;
        }
        to.present[w] = present;
        units += count_ones(present);
    }
    return units;
}

KERNEL void spread_bits(uint32_t *spread, const uint32_t *packed, ptrdiff_t words)
{
    static const int32_t shifts[32] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10,
                                       11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
                                       22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
    for (ptrdiff_t w = 0; w < words; w++) {
        const ivec low = i_set((int32_t)packed[w]), high = i_set((int32_t)packed[w + 1]);
        for (int j = 0; j < 32; j += LANES)
            i_store(spread + 32 * w + j, i_funnel(low, high, i_load(shifts + j)));
    }
}

INLINE void count_word(ivec counters[2], const gf_bit_tile *t, int32_t lag, int32_t word,
                       ivec present, const bool is_complex)
{
    const ivec ux = i_load(t->signal.u + lag + 32 * word), uy = i_set((int32_t)t->taps.u[word]);
    counters[0] = tally(counters[0], i_and(i_xor(ux, uy), present));
    if (is_complex) {
        const ivec vx = i_load(t->signal.v + lag + 32 * word), vy = i_set((int32_t)t->taps.v[word]);
        counters[0] = tally(counters[0], i_and(i_xor(vx, vy), present));
        counters[1] = tally(counters[1], i_and(i_xor(ux, vy), present));
        counters[1] = tally(counters[1], i_and(i_xor(i_xor(vx, uy), i_set(-1)), present));
    }
}

INLINE void bit_tile_of(int32_t *restrict sums, const gf_bit_tile tile, int32_t lags,
                        const bool is_complex)
{
    const int32_t batch = TALLY_LIMIT / (is_complex ? 2 : 1) - 1, last = (tile.count - 1) / 32;
    const ivec last_taps = i_set((int32_t)tile.taps.present[last]);

    for (int32_t base = 0; base < lags; base += 32) {
        int32_t differing[2][32];
        for (int32_t lag = base; lag < base + 32; lag += LANES) {
            /* Only the last word of taps is partial; the words before it need not be masked. */
            const int32_t before = tile.begin - (lag + LANES - 1), after = tile.end - lag;
            const int32_t end = after < 32 * last ? (after + 31) / 32 : last;
            int32_t word = before > 0 ? before / 32 : 0;
            ivec counters[2] = {i_set(0), i_set(0)}, totals[2] = {i_set(0), i_set(0)};
            if (after > 32 * last)
                count_word(counters, &tile, lag, last,
                           i_and(i_load(tile.signal.present + lag + 32 * last), last_taps),
                           is_complex);
            do {
                for (const int32_t stop = end - word < batch ? end : word + batch; word < stop;
                     word++)
                    count_word(counters, &tile, lag, word,
                               i_load(tile.signal.present + lag + 32 * word), is_complex);
                UNROLLED for (int c = 0; c <= is_complex; c++) {
                    totals[c] = i_add(totals[c], tally_total(counters[c]));
                    counters[c] = i_set(0);
                }
            } while (word < end);
            UNROLLED for (int c = 0; c <= is_complex; c++)
                i_store(differing[c] + lag - base, totals[c]);
        }

        int32_t *out = sums + (is_complex ? 2 : 1) * base;
        for (int32_t j = 0; j < 32; j++) {
            const int32_t from = base + j > tile.begin ? base + j : tile.begin;
            const int32_t to = base + j + tile.count < tile.end ? base + j + tile.count : tile.end;
            const int32_t overlap = to > from ? to - from : 0;
            if (is_complex) {
                out[2 * j] = overlap - differing[0][j];
                out[2 * j + 1] = differing[1][j] - overlap;
            } else {
                out[j] = overlap - 2 * differing[0][j];
            }
        }
    }
}

KERNEL void bit_tile(int32_t *sums, const gf_bit_tile *tile, int32_t lags)
{
    if (tile->is_complex) bit_tile_of(sums, *tile, lags, true);
    else bit_tile_of(sums, *tile, lags, false);
}

static gf_bits bit_kernels(double cost)
{
    return (gf_bits){.cost = cost, .pack = pack_bits, .spread = spread_bits, .tile = bit_tile};
}
