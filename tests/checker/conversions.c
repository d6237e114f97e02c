/* The conversions and Budisin's stages, byte for byte against the portable ones. */
#include <math.h>
#include <string.h>

#include "checker.h"

static const size_t bytes_of[] = {1, 1, 2, 4, 8, 4, 8};

static void set(void *array, gf_type type, ptrdiff_t k, double value)
{
    switch (type) {
    case GF_I8: ((int8_t *)array)[k] = (int8_t)value; break;
    case GF_U8: ((uint8_t *)array)[k] = (uint8_t)value; break;
    case GF_I16: ((int16_t *)array)[k] = (int16_t)value; break;
    case GF_I32: ((int32_t *)array)[k] = (int32_t)value; break;
    case GF_I64: ((int64_t *)array)[k] = (int64_t)value; break;
    case GF_F32: ((float *)array)[k] = (float)value; break;
    case GF_F64: ((double *)array)[k] = value; break;
    }
}

static void *array_of(gf_type type, ptrdiff_t count, size_t slack)
{
    return guarded((size_t)count * bytes_of[type], slack * bytes_of[type] % 64);
}

/* Whole numbers that int8 holds, plus `jitter` at most. */
static void *small_values(gf_type type, ptrdiff_t count, size_t slack, double jitter)
{
    void *array = array_of(type, count, slack);
    for (ptrdiff_t k = 0; k < count; k++)
        set(array, type, k, (type == GF_U8 ? random_below(128) : random_below(256) - 128.0)
                                + jitter * (random_below(201) / 100.0 - 1));
    return array;
}

static void check_reading(const gf_backend *const sides[2], gf_type type, ptrdiff_t count,
                          size_t slack)
{
    static const struct {
        double value;
        gf_class expected;
        gf_type from;
    } strangers[] = {{128, GF_WHOLE, GF_U8},          {-129, GF_WHOLE, GF_I16},
                     {0x1p62, GF_WHOLE, GF_I64},      {-0.5, GF_FRACTIONAL, GF_F32},
                     {1e-30, GF_FRACTIONAL, GF_F32},  {0x1p51 + 0.5, GF_FRACTIONAL, GF_F64},
                     {0x1p52 + 1, GF_WHOLE, GF_F64},  {NAN, GF_NOT_FINITE, GF_F32},
                     {-INFINITY, GF_NOT_FINITE, GF_F32}};
    void *source = small_values(type, count, slack, 0), *narrow[2], *wide[2];
    for (int side = 0; side < 2; side++) {
        sides[side]->convert.narrow(narrow[side] = array_of(GF_I8, count, slack), source, type,
                                    count);
        sides[side]->convert.widen(wide[side] = array_of(GF_F64, count, slack), source, type,
                                   count);
    }
    expect(!memcmp(narrow[0], narrow[1], (size_t)count), *sides, "narrow", count);
    expect(!memcmp(wide[0], wide[1], 8 * (size_t)count), *sides, "widen", count);
    expect(sides[0]->convert.classify(source, type, count) == GF_SMALL, *sides, "classify", count);
    const uint32_t k = random_below(sizeof strangers / sizeof *strangers);
    if (type >= strangers[k].from) {
        set(source, type, random_below((uint32_t)count), strangers[k].value);
        expect(sides[0]->convert.classify(source, type, count) == strangers[k].expected, *sides,
               "classify a stranger", count);
    }
    release();
}

static void check_store(const gf_backend *const sides[2], gf_type from, gf_type type,
                        ptrdiff_t count,
                        size_t slack)
{
    const double jitter = from == GF_I32 ? 0 : 0.49;
    const bool pairs = from != GF_I32 && type >= GF_F32 && random_below(2);
    const gf_sums sums = {small_values(from, count, slack, jitter),
                          pairs ? small_values(from, count, slack, jitter) : NULL, from,
                          random_below(2) ? 1 : -1, random_below(2) ? 1 : -1,
                          type < GF_F32 || random_below(2)};
    void *out[2];
    for (int side = 0; side < 2; side++)
        sides[side]->convert.store(out[side] = array_of(type, count << pairs, slack), type, &sums,
                                   count);
    expect(!memcmp(out[0], out[1], (size_t)(count << pairs) * bytes_of[type]), *sides, "store",
           count);
    release();
}

static void check_integers(const gf_backend *const sides[2], ptrdiff_t count, size_t slack)
{
    const bool is_complex = count % 2 == 0;
    const int turns = is_complex ? (int)random_below(4) : 2 * (int)random_below(2);
    const int8_t *x = random_parts(count, false, ANY, slack),
        *y = random_parts(count, false, ANY, 0);
    int32_t *a32[2], *b32[2], *mirrored[2];
    for (int side = 0; side < 2; side++) {
        const gf_stages *stages = &sides[side]->stages;
        int16_t *a = array_of(GF_I16, count, slack), *b = array_of(GF_I16, count, slack);
        int16_t *delayed = array_of(GF_I16, count, 0);
        int32_t *delayed32 = array_of(GF_I32, count, 0);
        stages->from8(a, x, count);
        stages->from8(delayed, y, count);
        stages->stage16(a, b, delayed, count, turns);
        stages->from16(a32[side] = array_of(GF_I32, count, slack), a, count);
        stages->from16(delayed32, b, count);
        stages->stage32(a32[side], b32[side] = array_of(GF_I32, count, slack), delayed32, count,
                        turns);
        sides[side]->convert.mirror(mirrored[side] = array_of(GF_I32, count, slack),
                                    delayed32 + count - 1 - is_complex, count >> is_complex,
                                        is_complex);
    }
    const size_t bytes = 4 * (size_t)count;
    expect(!memcmp(a32[0], a32[1], bytes) && !memcmp(b32[0], b32[1], bytes), *sides, "stages",
           count);
    expect(!memcmp(mirrored[0], mirrored[1], bytes), *sides, "mirror", count);
    expect(sides[0]->convert.dot(x, y, count) == sides[1]->convert.dot(x, y, count), *sides, "dot",
           count);
    release();
}

void check_conversions(const gf_backend *tested, const gf_backend *portable)
{
    const gf_backend *const sides[2] = {tested, portable};
    for (ptrdiff_t count = 1; count <= 130; count++)
        for (size_t slack = 0; slack < 64; slack += SLACK_STEP) {
            for (gf_type type = GF_I8; type <= GF_F64; type++)
                if (slack * bytes_of[type] < 64) check_reading(sides, type, count, slack);
            for (gf_type type = GF_I32; type <= GF_F64 && slack < 16; type++) {
                check_store(sides, GF_I32, type, count, slack);
                check_store(sides, GF_F32, type, count, slack);
                check_store(sides, GF_F64, type, count, slack);
            }
            check_integers(sides, count, slack);
        }
    const int8_t *lowest = random_parts(GF_TILE_PARTS, false, LOWEST, 0);
    expect(tested->convert.dot(lowest, lowest, GF_TILE_PARTS) == 1 << 30, tested, "dot",
           GF_TILE_PARTS);
    release();
}
