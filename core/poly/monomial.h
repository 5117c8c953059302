/* Monomials, as arrays of `n` exponents, and their orders. An output may be an input. */
#ifndef RG_POLY_MONOMIAL_H
#define RG_POLY_MONOMIAL_H

#include <string.h>

#include "core/base/pool.h"

/* Room for any monomial on the stack. */
typedef rg_exponent rg_monomial[RG_MAX_DIMENSION];

static inline rg_exponent *rg_monomial_at(const rg_exponent *list, size_t position, int n) {
    return (rg_exponent *)list + position * (size_t)n;
}

static inline void rg_monomial_set(rg_exponent *out, const rg_exponent *a, int n) {
    memmove(out, a, (size_t)n * sizeof *out);
}

static inline void rg_monomial_one(rg_exponent *out, int n) {
    memset(out, 0, (size_t)n * sizeof *out);
}

static inline bool rg_monomial_equal(const rg_exponent *a, const rg_exponent *b, int n) {
    for (int k = 0; k < n; k++) {
        if (a[k] != b[k]) {
            return false;
        }
    }
    return true;
}

/* Whether a divides b. */
static inline bool rg_monomial_divides(const rg_exponent *a, const rg_exponent *b, int n) {
    for (int k = 0; k < n; k++) {
        if (a[k] > b[k]) {
            return false;
        }
    }
    return true;
}

static inline void rg_monomial_mul(rg_exponent *out, const rg_exponent *a, const rg_exponent *b,
                                   int n) {
    for (int k = 0; k < n; k++) {
        out[k] = a[k] + b[k];
    }
}

static inline void rg_monomial_div(rg_exponent *out, const rg_exponent *a, const rg_exponent *b,
                                   int n) {
    for (int k = 0; k < n; k++) {
        out[k] = a[k] - b[k];
    }
}

static inline void rg_monomial_lcm(rg_exponent *out, const rg_exponent *a, const rg_exponent *b,
                                   int n) {
    for (int k = 0; k < n; k++) {
        out[k] = a[k] > b[k] ? a[k] : b[k];
    }
}

static inline uint64_t rg_monomial_degree(const rg_exponent *a, int n) {
    uint64_t degree = 0;
    for (int k = 0; k < n; k++) {
        degree += a[k];
    }
    return degree;
}

/* As "[2, 0, 1]", for messages. */
char *rg_monomial_text(rg_pool *pool, const rg_exponent *a, int n);

/* `list` starts as {0} and grows in `pool`. `a` does not point into it. */
void rg_monomials_push(rg_pool *pool, rg_monomials *list, const rg_exponent *a, int n);
/* The position of the first monomial that divides `a`, or list->count. */
size_t rg_monomials_find_divisor(const rg_monomials *list, const rg_exponent *a, int n);
rg_monomials rg_monomials_copy(rg_pool *pool, const rg_monomials *list, int n);
void rg_monomials_lcm(rg_exponent *out, const rg_monomials *list, int n);

/* Fails unless the dimension is from 1 to RG_MAX_DIMENSION. */
void rg_require_dimension(int dimension);

/* An order on monomials in `dimension` variables, with every default filled in. */
typedef struct {
    int dimension;
    rg_order_kind kind;
    int *ranking;      /* The variables from largest to smallest. */
    uint32_t *weights; /* All 1 unless it is weighted. */
} rg_ordering;

/* Checks `order` (NULL for DRL), and fails at `pointer` if it is no order. */
rg_ordering *rg_ordering_new(rg_pool *pool, const rg_order *order, int dimension,
                             const char *pointer);
/* Negative, zero or positive as a is below, equal to or above b. */
int rg_compare(const rg_ordering *order, const rg_exponent *a, const rg_exponent *b);
uint64_t rg_weighted_degree(const rg_ordering *order, const rg_exponent *a);

/* Whether finitely many monomials lie below each one: all but LEX in several variables. */
static inline bool rg_ordering_is_graded(const rg_ordering *order) {
    return order->kind != RG_LEX || order->dimension == 1;
}

/* Replaces `a` by the next monomial of a graded order. */
void rg_ordering_next(const rg_ordering *order, rg_exponent *a);

/* The positions of the list's monomials from smallest to largest. */
uint32_t *rg_monomials_rank(rg_pool *pool, const rg_ordering *order, const rg_monomials *list);
/* Sorts in place, smallest first. */
void rg_monomials_sort(rg_pool *pool, const rg_ordering *order, rg_monomials *list);

#endif
