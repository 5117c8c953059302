/* What a kind of field supplies. Nothing here counts operations or allocates, and a field's detail
 * never changes once it is made, so threads may call these at once. */
#ifndef RG_FIELD_OPS_H
#define RG_FIELD_OPS_H

#include "core/field/cpu.h"
#include "core/field/field.h"

typedef unsigned __int128 rg_wide;

typedef void rg_pairwise_op(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                            size_t length);
/* `c` may lie inside `out`. */
typedef void rg_scaling_op(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                           size_t length);
typedef void rg_dot_op(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                       const rg_run *runs, size_t run_count);

typedef struct rg_field_ops {
    rg_pairwise_op *add, *sub, *mul;
    void (*neg)(const rg_field *field, rg_elt *out, const rg_elt *a, size_t length);
    rg_scaling_op *scale, *addmul;
    rg_dot_op *dot; /* Of up to 2^32 products. */
    /* out += the sum of c[i] * row i, where rows start `stride` elements apart. Nothing overlaps
     * `out`. NULL if it would be no faster than addmul. */
    void (*combine)(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *rows,
                    size_t stride, size_t row_count, size_t length);
    /* False if `a` has no inverse. A reducible modulus is found out that way. */
    bool (*inv)(const rg_field *field, rg_elt *out, const rg_elt *a);
    /* Between an element and its integer in 0..q-1. */
    void (*from_integer)(const rg_field *field, rg_elt *out, const fmpz *integer);
    void (*to_integer)(const rg_field *field, fmpz *integer, const rg_elt *a);
    rg_cpu cpu; /* What the field's kernels may use. */
} rg_field_ops;

/* Each sets the kind, size and detail of a field whose domain is filled in, and its operations. */
void rg_small_init(rg_field *field, rg_field_ops *ops);
void rg_word_init(rg_field *field, rg_field_ops *ops);
void rg_big_init(rg_field *field, rg_field_ops *ops);
void rg_binary_init(rg_field *field, rg_field_ops *ops);
void rg_extension_init(rg_field *field, rg_field_ops *ops);

/* For the kinds whose element is its integer, least byte first. */
void rg_bytes_from_integer(const rg_field *field, rg_elt *out, const fmpz *integer);
void rg_bytes_to_integer(const rg_field *field, fmpz *integer, const rg_elt *a);

/* The integer for a message, cut short if it is long. */
const char *rg_integer_excerpt(rg_pool *pool, const fmpz *integer);

/* The inverse of 0 < a < p modulo a prime. */
uint64_t rg_word_inverse(uint64_t a, uint64_t p);

/* 1 / a modulo 2^64. The start is right to 5 bits, and each of Newton's steps doubles that. */
static inline uint64_t rg_odd_word_inverse(uint64_t a) {
    uint64_t inverse = 3 * a ^ 2;
    for (int step = 0; step < 4; step++) {
        inverse *= 2 - a * inverse;
    }
    return inverse;
}

/* A dot product of any length, not counted. */
void rg_dot_uncounted(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                      size_t length);

/* The operation `combine`, for every field, not counted. */
void rg_combine_uncounted(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *rows,
                          size_t stride, size_t row_count, size_t length);

/* Asks for the memory so many bytes on, which need not exist. */
static inline void rg_prefetch(const void *from, size_t bytes) {
    __builtin_prefetch((const void *)((uintptr_t)from + bytes), 0, 2);
}

/* Counts `count` multiplications and as many additions. */
static inline void rg_count_products(const rg_field *field, uint64_t count) {
    field->counts->multiplications += count;
    field->counts->additions += count;
}

#endif
