/* The kernels of GF(p), p < 2^64, at 512 bits. AVX2 has none: its 32-bit products do not beat the
 * scalar multiplier by enough. */
#include "core/field/x86/kernels.h"

#if RG_X86
#define VECTOR_BYTES 64
#define VECTOR_TARGET RG_TARGET_AVX512
#include "core/field/x86/word_lanes.h"

enum {
    /* Products between reductions. Each adds three 52-bit terms to the middle word. */
    DOT_CHUNK = 1024,
    SPARE_BITS = 2, /* That a product by Shoup's method needs here. */
};

typedef enum { ADD, SUB, SCALE, ADDMUL } lane_operation;

typedef struct {
    uint64_t p, factor, companion;
} operands;

VECTOR_INLINE v64 trim(v64 a, uint64_t bound) {
    return (v64)_mm512_min_epu64((native)a, (native)(a - bound));
}

/* The quotient leaves out the product of the low halves and its carries, so it is short by up to
 * three, and the remainder is below 4p. */
VECTOR_INLINE v64 times_factor(v64 a, const operands *with) {
    v32 low = (v32)a, high = odd_lanes(low);
    v32 by_low = broadcast((uint32_t)with->companion), by_high = broadcast(with->companion >> 32);
    v64 quotient =
        mul_even(high, by_high) + (mul_even(high, by_low) >> 32) + (mul_even(low, by_high) >> 32);
    return trim(trim(a * with->factor - quotient * with->p, 2 * with->p), with->p);
}

VECTOR_INLINE void map_step(lane_operation operation, const operands *with, uint64_t *out,
                            const uint64_t *a, const uint64_t *b, size_t count) {
    v64 x = load_words(a, count), y = operation == SCALE ? x : load_words(b, count);
    v64 result = operation == ADD     ? add_words(x, y, with->p)
                 : operation == SUB   ? sub_words(x, y, with->p)
                 : operation == SCALE ? times_factor(x, with)
                                      : trim(times_factor(x, with) + y, with->p);
    store_words(out, result, count);
}

VECTOR_INLINE void map(lane_operation operation, const rg_field *field, rg_elt *out,
                       const rg_elt *c, const rg_elt *a, const rg_elt *b, size_t length) {
    operands with = {.p = field->prime};
    if (c) {
        with.factor = *(const uint64_t *)c;
        with.companion = rg_word_companion(field->detail, with.factor);
    }
    uint64_t *z = (uint64_t *)out;
    const uint64_t *x = (const uint64_t *)a, *y = (const uint64_t *)b;
    size_t i = 0;
    for (; i + WORD_LANES <= length; i += WORD_LANES) {
        map_step(operation, &with, z + i, x + i, y + i, WORD_LANES);
    }
    if (i < length) {
        map_step(operation, &with, z + i, x + i, y + i, length - i);
    }
}

KERNEL void add(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    map(ADD, field, out, NULL, a, b, length);
}

KERNEL void sub(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    map(SUB, field, out, NULL, a, b, length);
}

KERNEL void scale(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                  size_t length) {
    map(SCALE, field, out, c, a, a, length);
}

KERNEL void addmul(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                   size_t length) {
    map(ADDMUL, field, out, c, a, out, length);
}

/* The products of words cut into their low 52 bits and their top 12. */
typedef struct {
    ifma_sum low_low, low_top, top_low;
    v64 top_top;
} word_sum;

static inline RG_TARGET_IFMA void add_products(word_sum *sum, v64 a, v64 b) {
    v64 a_top = a >> IFMA_BITS, b_top = b >> IFMA_BITS;
    add_product(&sum->low_low, a, b);
    add_product(&sum->low_top, a, b_top);
    add_product(&sum->top_low, a_top, b);
    sum->top_top += mul_even((v32)a_top, (v32)b_top);
}

/* Adds `sum` to `total` and empties it. */
static inline RG_TARGET_IFMA uint64_t flush(const rg_word *m, uint64_t total, word_sum *sum) {
    v64 middle = sum->low_low.high + sum->low_top.low + sum->top_low.low;
    rg_wide upper = sum_of_words(sum->top_top + sum->low_top.high + sum->top_low.high);
    upper = (upper << IFMA_BITS) + sum_of_words(middle);
    rg_wide rest = upper << IFMA_BITS, lower = (rg_wide)sum_of_words(sum->low_low.low) + total;
    uint64_t top = (uint64_t)(upper >> (128 - IFMA_BITS));
    top += __builtin_add_overflow(rest, lower, &rest);
    *sum = (word_sum){0};
    return rg_word_reduce_long(m, top, rest);
}

static RG_TARGET_IFMA void dot(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                               const rg_run *runs, size_t run_count) {
    word_sum sum = {0};
    uint64_t total = 0;
    size_t room = DOT_CHUNK;
    for (const rg_run *run = runs; run_count-- > 0; run++) {
        const uint64_t *x = (const uint64_t *)a + run->a_start;
        const uint64_t *y = (const uint64_t *)b + run->b_start;
        for (size_t i = 0; i < run->length;) {
            if (room == 0) {
                total = flush(field->detail, total, &sum);
                room = DOT_CHUNK;
            }
            size_t end = rg_min(run->length, i + room);
            room -= end - i;
            for (; i + WORD_LANES <= end; i += WORD_LANES) {
                add_products(&sum, load_words(x + i, WORD_LANES), load_words(y + i, WORD_LANES));
            }
            if (i < end) {
                add_products(&sum, load_words(x + i, end - i), load_words(y + i, end - i));
                i = end;
            }
        }
    }
    *(uint64_t *)out = flush(field->detail, total, &sum);
}

void rg_word_use_avx512(const rg_field *field, rg_field_ops *ops) {
    ops->add = add;
    ops->sub = sub;
    if (((const rg_word *)field->detail)->shift >= SPARE_BITS) {
        ops->scale = scale;
        ops->addmul = addmul;
        ops->combine = NULL;
    }
}

void rg_word_use_ifma(rg_field_ops *ops) {
    ops->dot = dot;
}
#endif
