/* Sums of products in GF(2^k) on vectors of words, with Barrett's reduction. The including file
 * defines LONG_TARGET and pair_product, the product of two words. */
#ifndef RG_FIELD_BINARY_LONG_H
#define RG_FIELD_BINARY_LONG_H

#include "core/field/binary.h"

#define LONG_INLINE static inline LONG_TARGET __attribute__((always_inline))

typedef uint64_t word_pair __attribute__((vector_size(16)));

LONG_INLINE word_pair pair_product(uint64_t a, uint64_t b);

/* sums[i + j] += a[i] * b[j] */
LONG_INLINE void add_product(word_pair *sums, const uint64_t *a, size_t a_words, const uint64_t *b,
                             size_t b_words) {
#pragma GCC unroll 4
    for (size_t i = 0; i < a_words; i++) {
#pragma GCC unroll 4
        for (size_t j = 0; j < b_words; j++) {
            sums[i + j] ^= pair_product(a[i], b[j]);
        }
    }
}

/* out += the 2n words that the sums overlap to. They are left at zero. */
LONG_INLINE void flush_sums(uint64_t *out, word_pair *sums, size_t n) {
#pragma GCC unroll 8
    for (size_t i = 0; i + 1 < 2 * n; i++) {
        out[i] ^= sums[i][0];
        out[i + 1] ^= sums[i][1];
        sums[i] = (word_pair){0};
    }
}

/* out += wide / x^k */
LONG_INLINE void add_upper_half(const rg_binary *m, uint64_t *out, const uint64_t *wide, size_t n) {
    size_t spare = -m->degree % 64;
#pragma GCC unroll 4
    for (size_t i = 0; i < n; i++) {
        out[i] ^= wide[n + i] << spare | wide[n + i - 1] >> 1 >> (63 - spare);
    }
}

/* `sums` has room for 2n pairs and `room` for 3n words, all zero. */
LONG_INLINE void reduce_sized(const rg_binary *m, uint64_t *wide, word_pair *sums, uint64_t *room,
                              size_t n, size_t tail_words) {
    uint64_t *quotient = room, *estimate = room + n;
    add_upper_half(m, quotient, wide, n);
    add_product(sums, m->reciprocal, tail_words, quotient, n);
    flush_sums(estimate, sums, n);
    add_upper_half(m, quotient, estimate, n);
    add_product(sums, m->tail, tail_words, quotient, n);
    flush_sums(wide, sums, n);
    wide[n - 1] &= UINT64_MAX >> (-m->degree % 64);
}

/* `room` has 5n words. */
LONG_INLINE void sum_sized(const rg_binary *m, uint64_t *out, const rg_binary_sum *sum,
                           word_pair *sums, uint64_t *room, size_t n, size_t tail_words) {
    uint64_t *wide = room + 3 * n;
    for (size_t i = 0; i < sum->count; i++) {
        add_product(sums, sum->a + i * n, n, sum->b + i * sum->b_stride * n, n);
    }
    flush_sums(wide, sums, n);
    reduce_sized(m, wide, sums, room, n, tail_words);
#pragma GCC unroll 4
    for (size_t i = 0; i < n; i++) {
        out[i] = wide[i] ^ (sum->addend ? sum->addend[i] : 0);
    }
}

/* With a constant `n`, everything stays in registers. */
LONG_INLINE void sum_short(const rg_binary *m, uint64_t *out, const rg_binary_sum *sum, size_t n) {
    word_pair sums[2 * 4] = {{0}};
    uint64_t room[5 * 4] = {0};
    sum_sized(m, out, sum, sums, room, n, n);
}

static LONG_TARGET void long_sum_products(const rg_binary *m, uint64_t *out,
                                          const rg_binary_sum *sum) {
    if (m->words == 2) {
        sum_short(m, out, sum, 2);
    } else if (m->words == 3) {
        sum_short(m, out, sum, 3);
    } else if (m->words == 4) {
        sum_short(m, out, sum, 4);
    } else {
        word_pair sums[2 * m->words];
        uint64_t room[5 * m->words];
        sum_sized(m, out, sum, memset(sums, 0, sizeof sums), memset(room, 0, sizeof room), m->words,
                  m->tail_words);
    }
}

static LONG_TARGET void long_reduce(const rg_binary *m, uint64_t *wide) {
    word_pair sums[2 * m->words];
    uint64_t room[3 * m->words];
    reduce_sized(m, wide, memset(sums, 0, sizeof sums), memset(room, 0, sizeof room), m->words,
                 m->tail_words);
}

static LONG_TARGET rg_wide word_product(uint64_t a, uint64_t b) {
    word_pair product = pair_product(a, b);
    return (rg_wide)product[1] << 64 | product[0];
}

static void use_products(rg_binary *m) {
    m->word_product = word_product;
    m->sum_products = long_sum_products;
    m->reduce = long_reduce;
}

#endif
