/* The vector operations of GF(p), p < 2^31, at the including file's width. */
#ifndef RG_FIELD_X86_SMALL_KERNELS_H
#define RG_FIELD_X86_SMALL_KERNELS_H

#include "core/field/x86/small_lanes.h"

enum {
    ALIGN_FROM = 16 * LANES, /* A longer loop starts with a short step, to reach a boundary. */
    COMBINED_ROWS = 16,      /* Read side by side, */
    READ_AHEAD = 512,        /* each fetched so many bytes ahead. */
};

typedef enum { ADD, SUB, MUL, SCALE, ADDMUL } lane_operation;

typedef struct {
    rg_small m;
    uint32_t factor, companion;
} operands;

static inline size_t lanes_to_boundary(const void *at, size_t length) {
    return length < ALIGN_FROM ? 0 : (-(uintptr_t)at % VECTOR_BYTES) / sizeof(uint32_t);
}

VECTOR_INLINE v32 times_factor(v32 a, const operands *with) {
    v32 companion = broadcast(with->companion);
    v32 quotient = blend_halves(mul_even(a, companion) >> 32, mul_even(odd_lanes(a), companion));
    return trim(a * with->factor - quotient * with->m.p, with->m.p);
}

VECTOR_INLINE v32 times(v32 a, v32 b, const rg_small *m) {
    v64 even = mul_even(a, b), odd = mul_even(odd_lanes(a), odd_lanes(b));
    return interleave_remainders(remainder_of_split(even >> 32, even & UINT32_MAX, m),
                                 remainder_of_split(odd >> 32, odd & UINT32_MAX, m), m->p);
}

VECTOR_INLINE void map_step(lane_operation operation, const operands *with, uint32_t *out,
                            const uint32_t *a, const uint32_t *b, size_t count) {
    uint32_t p = with->m.p;
    v32 x = load_lanes(a, count), y = operation == SCALE ? x : load_lanes(b, count);
    v32 result = operation == ADD     ? trim(x + y, p)
                 : operation == SUB   ? make_positive(x - y, p)
                 : operation == MUL   ? times(x, y, &with->m)
                 : operation == SCALE ? times_factor(x, with)
                                      : trim(times_factor(x, with) + y, p);
    store_lanes(out, result, count);
}

VECTOR_INLINE void map(lane_operation operation, const rg_field *field, rg_elt *out,
                       const rg_elt *c, const rg_elt *a, const rg_elt *b, size_t length) {
    operands with = {.m = *(const rg_small *)field->detail};
    if (c) {
        with.factor = *(const uint32_t *)c;
        with.companion = rg_small_companion(&with.m, with.factor);
    }
    uint32_t *z = (uint32_t *)out;
    const uint32_t *x = (const uint32_t *)a, *y = (const uint32_t *)b;
    size_t i = lanes_to_boundary(out, length);
    if (i > 0) {
        map_step(operation, &with, z, x, y, i);
    }
    for (; i + LANES <= length; i += LANES) {
        map_step(operation, &with, z + i, x + i, y + i, LANES);
    }
    if (i < length) {
        map_step(operation, &with, z + i, x + i, y + i, length - i);
    }
}

KERNEL void small_add(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                      size_t length) {
    map(ADD, field, out, NULL, a, b, length);
}

KERNEL void small_sub(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                      size_t length) {
    map(SUB, field, out, NULL, a, b, length);
}

KERNEL void small_mul(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                      size_t length) {
    map(MUL, field, out, NULL, a, b, length);
}

KERNEL void small_scale(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                        size_t length) {
    map(SCALE, field, out, c, a, a, length);
}

KERNEL void small_addmul(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                         size_t length) {
    map(ADDMUL, field, out, c, a, out, length);
}

/* A sum of words: their high halves are summed apart, and the whole modulo 2^64. */
typedef struct {
    v64 high, wrapped;
} long_sum;

VECTOR_INLINE void accumulate(long_sum *sum, v64 words) {
    sum->wrapped += words;
    sum->high += words >> 32;
}

VECTOR_INLINE v64 low_halves(long_sum sum) {
    return sum.wrapped - (sum.high << 32);
}

/* Two products in each word: summed, or if p is narrow, one in each half. */
VECTOR_INLINE v64 products(const uint32_t *a, const uint32_t *b, size_t count, bool is_narrow) {
    v32 x = load_lanes(a, count), y = load_lanes(b, count);
    return is_narrow ? (v64)(x * y) : mul_even(x, y) + mul_even(odd_lanes(x), odd_lanes(y));
}

VECTOR_INLINE void accumulate_run(long_sum *sum, const uint32_t *a, const uint32_t *b,
                                  size_t length, bool is_narrow) {
    size_t i = lanes_to_boundary(a, length);
    if (i > 0) {
        accumulate(sum, products(a, b, i, is_narrow));
    }
    for (; i + 2 * LANES <= length; i += 2 * LANES) {
        v64 first = products(a + i, b + i, LANES, is_narrow);
        v64 second = products(a + i + LANES, b + i + LANES, LANES, is_narrow);
        if (is_narrow) {
            sum->wrapped += first + second;
            sum->high += (first >> 32) + (second >> 32);
        } else {
            accumulate(sum, first + second); /* Four products fit a word. */
        }
    }
    if (i + LANES < length) {
        accumulate(sum, products(a + i, b + i, LANES, is_narrow));
        i += LANES;
    }
    if (i < length) {
        accumulate(sum, products(a + i, b + i, length - i, is_narrow));
    }
}

/* Exact for up to 2^32 products. */
VECTOR_INLINE uint32_t dot_of_runs(const rg_small *m, const uint32_t *a, const uint32_t *b,
                                   const rg_run *runs, size_t run_count, bool is_narrow) {
    long_sum sum = {{0}, {0}};
    for (const rg_run *run = runs; run_count-- > 0; run++) {
        accumulate_run(&sum, a + run->a_start, b + run->b_start, run->length, is_narrow);
    }
    if (is_narrow) {
        return rg_small_reduce(m, sum_of_words(low_halves(sum) + sum.high));
    }
    return rg_small_reduce_split(m, sum_of_words(sum.high), sum_of_words(low_halves(sum)));
}

KERNEL void small_dot(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                      const rg_run *runs, size_t run_count) {
    const uint32_t *x = (const uint32_t *)a, *y = (const uint32_t *)b;
    *(uint32_t *)out = field->prime < RG_NARROW_BOUND
                           ? dot_of_runs(field->detail, x, y, runs, run_count, true)
                           : dot_of_runs(field->detail, x, y, runs, run_count, false);
}

VECTOR_INLINE void combine_step(const rg_small *m, uint32_t *out, const uint32_t *c,
                                const uint32_t *rows, size_t stride, size_t row_count,
                                size_t count) {
    v64 before = (v64)load_lanes(out, count);
    long_sum even = {{0}, before & UINT32_MAX}, odd = {{0}, before >> 32};
    for (size_t i = 0; i < row_count; i += 4) {
        v64 even_group = {0}, odd_group = {0};
        UNROLLED for (size_t j = 0; j < 4; j++) {
            if (i + j < row_count) {
                rg_prefetch(rows + (i + j) * stride, READ_AHEAD);
                v32 x = load_lanes(rows + (i + j) * stride, count), factor = broadcast(c[i + j]);
                even_group += mul_even(x, factor);
                odd_group += mul_even(odd_lanes(x), factor);
            }
        }
        accumulate(&even, even_group);
        accumulate(&odd, odd_group);
    }
    store_lanes(out,
                interleave_remainders(remainder_of_split(even.high, low_halves(even), m),
                                      remainder_of_split(odd.high, low_halves(odd), m), m->p),
                count);
}

KERNEL void small_combine(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *rows,
                          size_t stride, size_t row_count, size_t length) {
    const rg_small m = *(const rg_small *)field->detail;
    uint32_t *sum = (uint32_t *)out;
    for (size_t first = 0; first < row_count; first += COMBINED_ROWS) {
        const uint32_t *factors = (const uint32_t *)c + first;
        const uint32_t *from = (const uint32_t *)rows + first * stride;
        size_t taken = rg_min(COMBINED_ROWS, row_count - first), i = 0;
        for (; i + LANES <= length; i += LANES) {
            combine_step(&m, sum + i, factors, from + i, stride, taken, LANES);
        }
        if (i < length) {
            combine_step(&m, sum + i, factors, from + i, stride, taken, length - i);
        }
    }
}

static void use_small_kernels(rg_field_ops *ops) {
    ops->add = small_add;
    ops->sub = small_sub;
    ops->mul = small_mul;
    ops->scale = small_scale;
    ops->addmul = small_addmul;
    ops->dot = small_dot;
    ops->combine = small_combine;
}

#endif
