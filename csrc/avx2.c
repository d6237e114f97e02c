/* AVX2 with FMA. Products use vpmaddwd on int16, since vpmaddubsw on bytes saturates. */
#include "isa.h"
#ifdef GF_X86
#include <immintrin.h>

#define TARGET USES("avx2,fma,popcnt")
#define REGISTERS 16
#define LANES 8
typedef __m256i ivec;

INLINE ivec i_load(const void *address) { return _mm256_loadu_si256(address); }
INLINE void i_store(void *address, ivec a) { _mm256_storeu_si256(address, a); }
#define i_set _mm256_set1_epi32
#define i_and _mm256_and_si256
#define i_xor _mm256_xor_si256
#define i_add _mm256_add_epi32
#define i_sub _mm256_sub_epi32
#define i_max _mm256_max_epi32

INLINE void i_zip(ivec out[2], ivec a, ivec b)
{
    const ivec low = _mm256_unpacklo_epi32(a, b), high = _mm256_unpackhi_epi32(a, b);
    out[0] = _mm256_permute2x128_si256(low, high, 0x20);
    out[1] = _mm256_permute2x128_si256(low, high, 0x31);
}

INLINE ivec i_funnel(ivec low, ivec high, ivec by)
{
    return _mm256_or_si256(_mm256_srlv_epi32(low, by),
                           _mm256_sllv_epi32(high, i_sub(i_set(32), by)));
}

/* ---- Direct sums ---- */

#define STEP 2
#define MAX_UNITS 4
#define PACKED_STEPS 8

INLINE ivec load_words(const int8_t *bytes)
{
    return _mm256_cvtepi8_epi16(_mm_loadu_si128((const void *)bytes));
}
INLINE ivec dot(ivec sum, ivec x, ivec y) { return i_add(sum, _mm256_madd_epi16(x, y)); }

INLINE void widen_bytes(int16_t *restrict to, const int8_t *restrict source, ptrdiff_t parts)
{
    EACH(k, parts, 32, to[k] = source[k]);
}

INLINE void pack_steps(int16_t *words, const int8_t *y, bool is_complex)
{
    const ivec even = load_words(y);
    const ivec rotated = _mm256_or_si256(_mm256_slli_epi32(even, 16),
                                         _mm256_srli_epi32(_mm256_sub_epi16(i_set(0), even), 16));
    ivec out[2];
    i_zip(out, even, is_complex ? rotated : load_words(y - 1));
    i_store(words, out[0]);
    i_store(words + 16, out[1]);
}

INLINE int32_t sum_of_products(const int8_t *a, const int8_t *b, ptrdiff_t parts)
{
    ivec sums = i_set(0);
    int32_t lanes[LANES], sum = 0;
    ptrdiff_t k = 0;
    for (; k + 16 <= parts; k += 16) sums = dot(sums, load_words(a + k), load_words(b + k));
    for (; k < parts; k++) sum += a[k] * b[k];
    i_store(lanes, sums);
    for (int j = 0; j < LANES; j++) sum += lanes[j];
    return sum;
}

#include "loops_convert.h"
#include "loops_direct.h"
#include "loops_stages.h"

/* ---- Bits: each byte counts its own ones, from a table of nibbles, and 31 * 8 < 256 ---- */

#define TALLY_LIMIT 31

INLINE ivec tally(ivec counter, ivec bits)
{
    const ivec ones = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    const ivec nibble = _mm256_set1_epi8(15);
    const ivec low = _mm256_shuffle_epi8(ones, i_and(bits, nibble));
    const ivec high = _mm256_shuffle_epi8(ones, i_and(_mm256_srli_epi16(bits, 4), nibble));
    return _mm256_add_epi8(counter, _mm256_add_epi8(low, high));
}

INLINE ivec tally_total(ivec counter)
{
    return _mm256_madd_epi16(_mm256_maddubs_epi16(counter, _mm256_set1_epi8(1)),
                             _mm256_set1_epi16(1));
}

INLINE uint32_t match_bytes(const int8_t *bytes, int8_t value)
{
    return (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(i_load(bytes),
                                                            _mm256_set1_epi8(value)));
}

INLINE uint32_t match_pairs(const int8_t *pairs, int8_t re, int8_t im)
{
    const ivec value = _mm256_set1_epi16((int16_t)(im * 256 + (uint8_t)re));
    const ivec packed = _mm256_packs_epi16(_mm256_cmpeq_epi16(i_load(pairs), value),
                                           _mm256_cmpeq_epi16(i_load(pairs + 32), value));
    return (uint32_t)_mm256_movemask_epi8(_mm256_permute4x64_epi64(packed, 0xd8));
}

#include "loops_bits.h"

/* ---- Transforms ---- */

#define WIDE(name) _mm256_##name
#define LOG_BYTES 5
typedef __m256 vec_f32;
typedef __m256d vec_f64;

INLINE void exchange_f64(vec_f64 *a, vec_f64 *b, const int lanes)
{
    const vec_f64 x = *a, y = *b;
    *a = lanes == 2 ? _mm256_permute2f128_pd(x, y, 0x20) : _mm256_unpacklo_pd(x, y);
    *b = lanes == 2 ? _mm256_permute2f128_pd(x, y, 0x31) : _mm256_unpackhi_pd(x, y);
}

INLINE void exchange_f32(vec_f32 *a, vec_f32 *b, const int lanes)
{
    if (lanes == 1) {
        const vec_f32 crossed = _mm256_permute_ps(_mm256_blend_ps(*b, *a, 0xaa), 0xb1);
        *a = _mm256_blend_ps(*a, crossed, 0xaa);
        *b = _mm256_blend_ps(crossed, *b, 0xaa);
    } else {
        vec_f64 x = _mm256_castps_pd(*a), y = _mm256_castps_pd(*b);
        exchange_f64(&x, &y, lanes / 2);
        *a = _mm256_castpd_ps(x);
        *b = _mm256_castpd_ps(y);
    }
}

INLINE vec_f32 from_bytes_f32(const int8_t *bytes)
{
    return _mm256_cvtepi32_ps(_mm256_cvtepi8_epi32(_mm_loadl_epi64((const void *)bytes)));
}

INLINE vec_f64 from_bytes_f64(const int8_t *bytes)
{
    return _mm256_cvtepi32_pd(_mm_cvtepi8_epi32(_mm_cvtsi32_si128(read32(bytes))));
}

INLINE void from_pairs_f32(vec_f32 *re, vec_f32 *im, const int8_t *pairs)
{
    const ivec both = _mm256_cvtepi16_epi32(_mm_loadu_si128((const void *)pairs));
    *re = _mm256_cvtepi32_ps(_mm256_srai_epi32(_mm256_slli_epi32(both, 24), 24));
    *im = _mm256_cvtepi32_ps(_mm256_srai_epi32(both, 8));
}

INLINE void from_pairs_f64(vec_f64 *re, vec_f64 *im, const int8_t *pairs)
{
    const __m128i both = _mm_cvtepi16_epi32(_mm_loadl_epi64((const void *)pairs));
    *re = _mm256_cvtepi32_pd(_mm_srai_epi32(_mm_slli_epi32(both, 24), 24));
    *im = _mm256_cvtepi32_pd(_mm_srai_epi32(both, 8));
}

#include "x86_floats.h"

void gf_fill_avx2(gf_backend *table)
{
    table->direct = direct_kernels(0.028);
    table->direct_f64 = floating_kernels(0.11);
    table->bits = bit_kernels(0.009);
    table->f32 = transform_kernels_f32(0.15);
    table->f64 = transform_kernels_f64(0.27);
    table->convert = convert_kernels;
    table->stages = stage_kernels;
}
#endif
