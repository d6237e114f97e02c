/* AVX-512 F, DQ, BW and VL: Skylake and later. Products use vpmaddwd on int16. */
#include "isa.h"
#ifdef GF_X86

#define TARGET USES("avx512f,avx512dq,avx512bw,avx512vl,fma,popcnt")
#define REGISTERS 32
#include "avx512_ints.h"

/* ---- Direct sums ---- */

#define STEP 2
#define MAX_UNITS 4
#define PACKED_STEPS 16

INLINE ivec dot(ivec sum, ivec x, ivec y) { return i_add(sum, _mm512_madd_epi16(x, y)); }
INLINE __mmask32 first_lanes(ptrdiff_t count) { return (__mmask32)((UINT64_C(1) << count) - 1); }

INLINE ivec load_words(const int8_t *bytes)
{
    return _mm512_cvtepi8_epi16(_mm256_loadu_si256((const void *)bytes));
}

/* Masked lanes are not read, so they cannot fault. */
INLINE ivec load_some_words(const int8_t *bytes, ptrdiff_t count)
{
    return _mm512_cvtepi8_epi16(_mm256_maskz_loadu_epi8(first_lanes(count), bytes));
}

INLINE void widen_bytes(int16_t *to, const int8_t *source, ptrdiff_t parts)
{
    for (; parts >= 32; parts -= 32, to += 32, source += 32) i_store(to, load_words(source));
    if (parts) _mm512_mask_storeu_epi16(to, first_lanes(parts), load_some_words(source, parts));
}

INLINE void pack_steps(int16_t *words, const int8_t *y, bool is_complex)
{
    const ivec even = load_words(y);
    const ivec rotated = _mm512_rol_epi32(_mm512_mask_sub_epi16(even, 0xaaaaaaaa, i_set(0), even),
                                          16);
    ivec out[2];
    i_zip(out, even, is_complex ? rotated : load_words(y - 1));
    i_store(words, out[0]);
    i_store(words + 32, out[1]);
}

INLINE int32_t sum_of_products(const int8_t *a, const int8_t *b, ptrdiff_t parts)
{
    ivec sums = i_set(0);
    for (; parts >= 32; parts -= 32, a += 32, b += 32) sums = dot(sums, load_words(a),
                                                                  load_words(b));
    if (parts) sums = dot(sums, load_some_words(a, parts), load_some_words(b, parts));
    return _mm512_reduce_add_epi32(sums);
}

#include "loops_convert.h"
#include "loops_direct.h"
#include "loops_stages.h"

/* ---- Bits: each byte counts its own ones, from a table of nibbles, and 31 * 8 < 256 ---- */

#define TALLY_LIMIT 31

INLINE ivec tally(ivec counter, ivec bits)
{
    const ivec ones = _mm512_set4_epi32(0x04030302, 0x03020201, 0x03020201, 0x02010100);
    const ivec nibble = _mm512_set1_epi8(15);
    const ivec low = _mm512_shuffle_epi8(ones, i_and(bits, nibble));
    const ivec high = _mm512_shuffle_epi8(ones, i_and(_mm512_srli_epi16(bits, 4), nibble));
    return _mm512_add_epi8(counter, _mm512_add_epi8(low, high));
}

INLINE ivec tally_total(ivec counter)
{
    return _mm512_madd_epi16(_mm512_maddubs_epi16(counter, _mm512_set1_epi8(1)),
                             _mm512_set1_epi16(1));
}

#include "loops_bits.h"

/* ---- Transforms ---- */

#define WIDE(name) _mm512_##name
#define LOG_BYTES 6
typedef __m512 vec_f32;
typedef __m512d vec_f64;

INLINE void exchange_f64(vec_f64 *a, vec_f64 *b, const int lanes)
{
    const vec_f64 x = *a, y = *b;
    if (lanes == 4) {
        *a = _mm512_shuffle_f64x2(x, y, 0x44);
        *b = _mm512_shuffle_f64x2(x, y, 0xee);
    } else if (lanes == 2) {
        *a = _mm512_mask_permutex_pd(x, 0xcc, y, 0x44);
        *b = _mm512_mask_permutex_pd(y, 0x33, x, 0xee);
    } else {
        *a = _mm512_unpacklo_pd(x, y);
        *b = _mm512_unpackhi_pd(x, y);
    }
}

INLINE void exchange_f32(vec_f32 *a, vec_f32 *b, const int lanes)
{
    if (lanes == 1) {
        const vec_f32 x = *a;
        *a = _mm512_mask_moveldup_ps(x, 0xaaaa, *b);
        *b = _mm512_mask_movehdup_ps(*b, 0x5555, x);
    } else {
        vec_f64 x = _mm512_castps_pd(*a), y = _mm512_castps_pd(*b);
        exchange_f64(&x, &y, lanes / 2);
        *a = _mm512_castpd_ps(x);
        *b = _mm512_castpd_ps(y);
    }
}

INLINE vec_f32 from_bytes_f32(const int8_t *bytes)
{
    return _mm512_cvtepi32_ps(_mm512_cvtepi8_epi32(_mm_loadu_si128((const void *)bytes)));
}

INLINE vec_f64 from_bytes_f64(const int8_t *bytes)
{
    return _mm512_cvtepi64_pd(_mm512_cvtepi8_epi64(_mm_loadl_epi64((const void *)bytes)));
}

INLINE void from_pairs_f32(vec_f32 *re, vec_f32 *im, const int8_t *pairs)
{
    const ivec both = _mm512_cvtepi16_epi32(_mm256_loadu_si256((const void *)pairs));
    *re = _mm512_cvtepi32_ps(_mm512_srai_epi32(_mm512_slli_epi32(both, 24), 24));
    *im = _mm512_cvtepi32_ps(_mm512_srai_epi32(both, 8));
}

INLINE void from_pairs_f64(vec_f64 *re, vec_f64 *im, const int8_t *pairs)
{
    const ivec both = _mm512_cvtepi16_epi64(_mm_loadu_si128((const void *)pairs));
    *re = _mm512_cvtepi64_pd(_mm512_srai_epi64(_mm512_slli_epi64(both, 56), 56));
    *im = _mm512_cvtepi64_pd(_mm512_srai_epi64(both, 8));
}

#include "x86_floats.h"

void gf_fill_avx512(gf_backend *table)
{
    table->direct = direct_kernels(0.021);
    table->direct_f64 = floating_kernels(0.08);
    table->bits = bit_kernels(0.0066);
    table->f32 = transform_kernels_f32(0.105);
    table->f64 = transform_kernels_f64(0.19);
    table->convert = convert_kernels;
    table->stages = stage_kernels;
}
#endif
