/* Vector kernels on 32-bit residues, for the number-theoretic transform. They are written once, in
 * kernels_body.h, and compiled for each instruction set by scalar.c, avx2.c and avx512.c. */
#ifndef RG_POLY_NTT_KERNELS_H
#define RG_POLY_NTT_KERNELS_H

#include <stddef.h>
#include <stdint.h>

enum {
    RG_NTT_MIN_SIZE = 128,
    RG_NTT_MAX_SIZE = 1 << 23,
    RG_NTT_MAX_LANES = 16,
    RG_NTT_FRACTION_BITS = 24,
};

/* A constant factor with floor(value * 2^32 / modulus), for Shoup's multiplication. */
typedef struct {
    uint32_t value, quotient;
} rg_shoup;

static inline rg_shoup rg_shoup_of(uint32_t value, uint32_t modulus) {
    return (rg_shoup){value, (uint32_t)(((uint64_t)value << 32) / modulus)};
}

/* The inverse of an odd number modulo 2^64, by Newton's iteration. */
static inline uint64_t rg_odd_inverse(uint64_t odd) {
    uint64_t inverse = odd;
    for (int bits = 3; bits < 64; bits *= 2) {
        inverse *= 2 - odd * inverse;
    }
    return inverse;
}

static inline size_t rg_whole_lanes(size_t count) {
    return (count + RG_NTT_MAX_LANES - 1) / RG_NTT_MAX_LANES * RG_NTT_MAX_LANES;
}

/* A prime q between 2^29 and 2^30, and its roots of unity in bit-reversed order: block j of any
 * level is a residue modulo x^2h - roots[j]^2, and splits into x^h - roots[j] and x^h + roots[j].
 * A transform of size n reads n / 2 roots. */
typedef struct {
    uint32_t prime, negated_inverse; /* q, and -1 / q modulo 2^32 */
    uint32_t *roots, *quotients;
} rg_ntt;

/* A size is a power of two within the limits above. Where a kernel takes a `count`, it may read
 * and write up to rg_whole_lanes(count) values unless it is called exact. */
typedef struct {
    /* Sets roots[count + i] = roots[i] * factor for i < count. */
    void (*double_roots)(const rg_ntt *ntt, size_t count, rg_shoup factor);
    /* Residues below 4q. Reads exactly `count` words. */
    void (*reduce_words)(const rg_ntt *ntt, uint32_t *out, const void *words, size_t count);
    /* From values below 4q to values below q, in an order that depends on the instruction set. */
    void (*forward)(const rg_ntt *ntt, uint32_t *data, size_t size);
    /* out = (a[0] * b[0] + a[1] * b[1] + ...) / 2^32, below 2q. */
    void (*multiply)(const rg_ntt *ntt, uint32_t *out, const uint32_t *const *a,
                     const uint32_t *const *b, size_t terms, size_t size);
    /* The transpose of `forward`, on values below 2q. It needs no inverse roots, and leaves `size`
     * times coefficient i at position -i modulo `size`. */
    void (*backward)(const rg_ntt *ntt, uint32_t *data, size_t size);
    /* Sets out[i] = top[-i] * factor, below q, and adds out[i] / q in fixed point to fractions[i].
     */
    void (*extract)(const rg_ntt *ntt, uint32_t *out, uint32_t *fractions, const uint32_t *top,
                    size_t count, rg_shoup factor);
    /* out[i] is the sum of weights[r] * rows[r * stride + i] modulo any p < 2^31, where the last
     * row is in fixed point and counts by its integer part. Writes exactly `count` values. */
    void (*recombine)(void *out, const uint32_t *rows, size_t stride, const rg_shoup *weights,
                      size_t row_count, size_t count, uint32_t p);
    /* out = (x * a + y * b) / 2^32 modulo any odd p < 2^31, all below p. */
    void (*cross)(uint32_t *out, uint32_t x, const uint32_t *a, uint32_t y, const uint32_t *b,
                  size_t count, uint32_t p, uint32_t negated_inverse);
} rg_ntt_kernels;

extern const rg_ntt_kernels rg_ntt_scalar, rg_ntt_avx2, rg_ntt_avx512;

/* The best that may be used now. */
const rg_ntt_kernels *rg_ntt_kernels_get(void);

#endif
