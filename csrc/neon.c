/* NEON, which every 64-bit ARM processor has. Products use smlal on int16. */
#include "isa.h"
#ifdef GF_ARM

#define TARGET
#define REGISTERS 32
#include "neon_ints.h"

/* ---- Direct sums: the two products of a word gather in separate lanes, added at the end ---- */

#define STEP 2
#define MAX_UNITS 4
#define ACCUMULATOR int32x4x2_t

INLINE ACCUMULATOR a_set(int32_t word) { return (ACCUMULATOR){{i_set(word), i_set(word)}}; }
INLINE ivec a_total(ACCUMULATOR sum) { return vpaddq_s32(sum.val[0], sum.val[1]); }

INLINE ACCUMULATOR dot(ACCUMULATOR sum, ivec signal, ivec taps)
{
    const int16x8_t x = vreinterpretq_s16_s32(signal), y = vreinterpretq_s16_s32(taps);
    return (ACCUMULATOR){{vmlal_s16(sum.val[0], vget_low_s16(x), vget_low_s16(y)),
                          vmlal_high_s16(sum.val[1], x, y)}};
}

INLINE void widen_bytes(int16_t *restrict to, const int8_t *restrict source, ptrdiff_t parts)
{
    EACH(k, parts, 16, to[k] = source[k]);
}

#include "loops_direct.h"

/* ---- Bits: each byte counts its own ones, and 31 * 8 < 256 ---- */

#define TALLY_LIMIT 31

INLINE ivec i_funnel(ivec low, ivec high, ivec by)
{
    const uint32x4_t down = vshlq_u32(vreinterpretq_u32_s32(low), vnegq_s32(by));
    const uint32x4_t up = vshlq_u32(vreinterpretq_u32_s32(high), i_sub(i_set(32), by));
    return vreinterpretq_s32_u32(vorrq_u32(down, up));
}

INLINE ivec tally(ivec counter, ivec bits)
{
    return vreinterpretq_s32_u8(
        vaddq_u8(vreinterpretq_u8_s32(counter), vcntq_u8(vreinterpretq_u8_s32(bits))));
}

INLINE ivec tally_total(ivec counter)
{
    return vreinterpretq_s32_u32(vpaddlq_u16(vpaddlq_u8(vreinterpretq_u8_s32(counter))));
}

INLINE uint32_t one_bit_each(uint8x16_t flags)
{
    static const uint8_t weights[16] = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    const uint8x16_t bits = vandq_u8(flags, vld1q_u8(weights));
    return vaddv_u8(vget_low_u8(bits)) | (uint32_t)vaddv_u8(vget_high_u8(bits)) << 8;
}

INLINE uint32_t match_bytes(const int8_t *bytes, int8_t value)
{
    return one_bit_each(vceqq_s8(vld1q_s8(bytes), vdupq_n_s8(value)))
         | one_bit_each(vceqq_s8(vld1q_s8(bytes + 16), vdupq_n_s8(value))) << 16;
}

INLINE uint32_t match_pairs(const int8_t *pairs, int8_t re, int8_t im)
{
    uint32_t matches = 0;
    for (int half = 0; half < 2; half++) {
        const int8x16x2_t x = vld2q_s8(pairs + 32 * half);
        matches |= one_bit_each(vandq_u8(vceqq_s8(x.val[0], vdupq_n_s8(re)),
                                         vceqq_s8(x.val[1], vdupq_n_s8(im)))) << 16 * half;
    }
    return matches;
}

#include "loops_bits.h"

/* ---- Transforms. The intrinsics end in _f32 and _f64, so OWN() names them ---- */

typedef float32x4_t vec_f32;
typedef float64x2_t vec_f64;

INLINE void exchange_f64(vec_f64 *a, vec_f64 *b, const int lanes)
{
    const vec_f64 x = *a;
    (void)lanes;
    *a = vtrn1q_f64(x, *b);
    *b = vtrn2q_f64(x, *b);
}

INLINE void exchange_f32(vec_f32 *a, vec_f32 *b, const int lanes)
{
    const vec_f32 x = *a, y = *b;
    *a = lanes == 1 ? vtrn1q_f32(x, y) : vcombine_f32(vget_low_f32(x), vget_low_f32(y));
    *b = lanes == 1 ? vtrn2q_f32(x, y) : vcombine_f32(vget_high_f32(x), vget_high_f32(y));
}

INLINE vec_f32 from_bytes_f32(const int8_t *bytes)
{
    const int8x8_t four = vreinterpret_s8_s32(vdup_n_s32(read32(bytes)));
    return vcvtq_f32_s32(vmovl_s16(vget_low_s16(vmovl_s8(four))));
}

INLINE vec_f64 from_bytes_f64(const int8_t *bytes)
{
    return vcvtq_f64_s64(vsetq_lane_s64(bytes[1], vdupq_n_s64(bytes[0]), 1));
}

INLINE void from_pairs_f32(vec_f32 *re, vec_f32 *im, const int8_t *pairs)
{
    const vec_f32 low = from_bytes_f32(pairs), high = from_bytes_f32(pairs + 4);
    *re = vuzp1q_f32(low, high);
    *im = vuzp2q_f32(low, high);
}

INLINE void from_pairs_f64(vec_f64 *re, vec_f64 *im, const int8_t *pairs)
{
    const vec_f32 both = from_bytes_f32(pairs);
    *re = vcvt_f64_f32(vget_low_f32(both));
    *im = vcvt_high_f64_f32(both);
    exchange_f64(re, im, 1);
}

#define V_LOG_LANES (SINGLE ? 2 : 1)
#define vec OWN(vec)
#define v_load(address) OWN(vld1q)(address)
#define v_store(address, a) OWN(vst1q)(address, a)
#define v_set OWN(vdupq_n)
#define v_add OWN(vaddq)
#define v_sub OWN(vsubq)
#define v_mul OWN(vmulq)
#define v_fma(a, b, c) OWN(vfmaq)(c, a, b)
#define v_fnma(a, b, c) OWN(vfmsq)(c, a, b)
#define v_fms(a, b, c) OWN(vfmaq)(OWN(vnegq)(c), a, b)
#define v_exchange OWN(exchange)
#define v_from_bytes OWN(from_bytes)
#define v_from_pairs OWN(from_pairs)

#define SINGLE 1
#include "loops_transform.h"
#define SINGLE 0
#include "loops_transform.h"

/* The portable conversions and stages stay: the compiler already vectorises them with NEON. */
void gf_fill_neon(gf_backend *table)
{
    table->direct = direct_kernels(0.075);
    table->direct_f64 = floating_kernels(0.18);
    table->bits = bit_kernels(0.011);
    table->f32 = transform_kernels_f32(0.36);
    table->f64 = transform_kernels_f64(0.68);
}
#endif
