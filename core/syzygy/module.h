/* Syzygies in any number of variables, after Naldi and Neiger (arXiv 2002.06404).
 *
 * A term of a module is a monomial followed by a position: n + 1 exponents. The conditions are
 * linear functionals, in such an order that the kernel of any first few is a module. */
#ifndef RG_SYZYGY_MODULE_H
#define RG_SYZYGY_MODULE_H

#include "core/linalg/matrix.h"
#include "core/poly/monoset.h"
#include "core/poly/mpoly.h"

#define RG_NO_FUNCTIONAL UINT32_MAX

/* A checked request in one field. Its points are distinct there, with positive multiplicities. */
typedef struct {
    const rg_syzygies_request *request;
    rg_ring ring;
    int n;
    size_t point_count;
    rg_elt *points;
    uint32_t *multiplicities;
    bool is_iterative;
} rg_module;

/* A reduced Groebner basis, in any order. */
typedef struct {
    rg_monomials leads;
    rg_mpoly *entries; /* By rows. */
    size_t staircase_size;
} rg_module_basis;

/* Rows of polynomials, with a column of coefficients for each term that occurs. */
typedef struct {
    rg_monomials terms;
    rg_matrix coefficients;
} rg_rows;

/* Each functional takes one coefficient of one column's expansion at a point: a Hasse derivative,
 * so that it means the same in every characteristic. Arrays hold one variable after another. */
typedef struct {
    size_t count;
    rg_elt *coordinates; /* Of each functional's point; NULL for truncations, which are at 0. */
    uint32_t *lower;     /* The functional with one less in the variable, or RG_NO_FUNCTIONAL. */
    rg_monoset *terms;   /* For truncations, the term that each functional reads. */
    rg_monomial bound;   /* A term with a greater exponent is a syzygy, and leads no basis row. */
    rg_matrix values;    /* At the rows of the request's matrix. */
} rg_functionals;

/* Functionals first..first+count-1, on rows that the earlier ones vanish on. A vector of values has
 * one more entry, which stays zero. */
typedef struct {
    const rg_module *module;
    const rg_functionals *all;
    size_t first, count;
    uint32_t *lower;
} rg_window;

/* Negative, zero or positive as term a is below, equal to or above term b. */
int rg_module_compare(const rg_module *module, const rg_exponent *a, const rg_exponent *b);
/* The positions of the terms, from smallest to largest. */
uint32_t *rg_module_rank(rg_pool *pool, const rg_module *module, const rg_monomials *terms);

static inline bool rg_term_divides(const rg_exponent *a, const rg_exponent *b, int n) {
    return a[n] == b[n] && rg_monomial_divides(a, b, n);
}

rg_functionals rg_functionals_new(rg_pool *pool, const rg_module *module);
rg_window rg_window_new(rg_pool *pool, const rg_module *module, const rg_functionals *all,
                        size_t first, size_t count);
/* From a row's values, those of the variable times the row. The two do not overlap. */
void rg_window_multiply(const rg_window *window, rg_elt *out, const rg_elt *values, int variable);

/* Both algorithms start from a minimal Groebner basis P, of which they are given the leading terms
 * and the `values` at the functionals from `first` on. They return the Q for which Q * P is a
 * minimal Groebner basis of the rows that those functionals vanish on too, and update `leads`. */
typedef struct {
    const rg_module *module;
    const rg_functionals *functionals;
    rg_pool *pool; /* Of `leads`. */
    rg_monomials leads;
    size_t staircase_size;
} rg_syzygy_run;

/* With P the identity. */
rg_syzygy_run rg_syzygy_run_new(rg_pool *pool, const rg_module *module,
                                const rg_functionals *functionals);
rg_rows rg_syzygies_iterate(rg_pool *pool, rg_syzygy_run *run, size_t first, rg_matrix values);
rg_rows rg_syzygies_halve(rg_pool *pool, rg_syzygy_run *run, size_t first, rg_matrix values);
/* The iterative algorithm on a new run, through every functional. */
rg_rows rg_syzygies_iterate_all(rg_pool *pool, rg_syzygy_run *run);

typedef enum { RG_PRODUCT_CHEAPEST, RG_PRODUCT_KRONECKER, RG_PRODUCT_BY_MONOMIALS } rg_rows_method;

/* a * b without the terms that do not divide `bound`. The positions in a are rows of b. */
rg_rows rg_rows_mul(rg_pool *pool, const rg_field *field, int n, rg_rows a, rg_rows b,
                    const rg_exponent *bound, rg_rows_method method);

/* The entries of the reduced basis, from a minimal one with monic rows. */
rg_mpoly *rg_rows_interreduce(rg_pool *pool, const rg_syzygy_run *run, rg_rows basis);

rg_module_basis rg_syzygies_univariate(rg_pool *pool, const rg_module *module);

/* Over Q: whether each of the `count` rows is a syzygy, exactly. */
bool rg_syzygies_hold(rg_pool *pool, const rg_syzygies_request *request, const rg_polynomial *basis,
                      size_t count);

#endif
