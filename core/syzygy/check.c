/* The exact check over Q. It is all that a lifted basis needs: its rows, being syzygies, leave a
 * staircase at least as large as the true one, and the run modulo a prime found one no larger. */
#include <flint/fmpq_mpoly.h>

#include "core/syzygy/module.h"

/* FLINT's polynomials, which are cleared with the pool. */
typedef struct {
    fmpq_mpoly_ctx_t ring;
    int n;
    size_t count;
    fmpq_mpoly_struct *polynomials;
} workspace;

static void clear_workspace(void *argument) {
    workspace *w = argument;
    for (size_t i = 0; i < w->count; i++) {
        fmpq_mpoly_clear(w->polynomials + i, w->ring);
    }
    fmpq_mpoly_ctx_clear(w->ring);
}

static workspace *workspace_new(rg_pool *pool, int n, size_t count) {
    workspace *w = RG_NEW(pool, workspace, 1);
    w->polynomials = RG_NEW(pool, fmpq_mpoly_struct, count);
    w->n = n;
    w->count = count;
    fmpq_mpoly_ctx_init(w->ring, n, ORD_LEX);
    for (size_t i = 0; i < count; i++) {
        fmpq_mpoly_init(w->polynomials + i, w->ring);
    }
    rg_pool_defer(pool, clear_workspace, w);
    return w;
}

static bool is_below(const ulong *exponents, const rg_exponent *order, int n) {
    for (int v = 0; v < n; v++) {
        if (exponents[v] >= order[v]) {
            return false;
        }
    }
    return true;
}

/* Keeps only the terms below `order`, unless that is NULL. */
static void convert(const workspace *w, fmpq_mpoly_t out, const rg_polynomial *f,
                    const rg_exponent *order) {
    fmpz_t denominator, numerator;
    fmpz_init_set_ui(denominator, 1);
    fmpz_init(numerator);
    for (size_t k = 0; k < f->length; k++) {
        fmpz_lcm(denominator, denominator, fmpq_denref(f->coefficients + k));
    }
    fmpq_mpoly_zero(out, w->ring);
    for (size_t k = 0; k < f->length; k++) {
        ulong exponents[RG_MAX_DIMENSION];
        for (int v = 0; v < w->n; v++) {
            exponents[v] = rg_monomial_at(f->exponents, k, w->n)[v];
        }
        if (!order || is_below(exponents, order, w->n)) {
            fmpz_divexact(numerator, denominator, fmpq_denref(f->coefficients + k));
            fmpz_mul(numerator, numerator, fmpq_numref(f->coefficients + k));
            fmpq_mpoly_push_term_fmpz_ui(out, numerator, exponents, w->ring);
        }
    }
    fmpq_mpoly_sort_terms(out, w->ring);
    fmpq_mpoly_combine_like_terms(out, w->ring);
    fmpq_mpoly_scalar_div_fmpz(out, out, denominator, w->ring);
    fmpz_clear(numerator);
    fmpz_clear(denominator);
}

static bool is_truncated_away(const workspace *w, const fmpq_mpoly_t f, const rg_exponent *order) {
    for (slong k = 0; k < fmpq_mpoly_length(f, w->ring); k++) {
        ulong exponents[RG_MAX_DIMENSION];
        fmpq_mpoly_get_term_exp_ui(exponents, f, k, w->ring);
        if (is_below(exponents, order, w->n)) {
            return false;
        }
    }
    return true;
}

/* Whether f and its derivatives of order below `multiplicity`, by the variables from `variable` on,
 * vanish at the point. */
static bool vanishes(const workspace *w, const fmpq_mpoly_t f, const fmpq *point, int variable,
                     uint32_t multiplicity) {
    if (variable == w->n || fmpq_mpoly_is_zero(f, w->ring)) {
        return fmpq_mpoly_is_zero(f, w->ring);
    }
    fmpq_mpoly_t derivative, value;
    fmpq_mpoly_init(derivative, w->ring);
    fmpq_mpoly_init(value, w->ring);
    fmpq_mpoly_set(derivative, f, w->ring);
    bool holds = true;
    for (uint32_t j = 0; holds && j < multiplicity; j++) {
        holds =
            fmpq_mpoly_evaluate_one_fmpq(value, derivative, variable, point + variable, w->ring) &&
            vanishes(w, value, point, variable + 1, multiplicity - j);
        fmpq_mpoly_derivative(derivative, derivative, variable, w->ring);
    }
    fmpq_mpoly_clear(value, w->ring);
    fmpq_mpoly_clear(derivative, w->ring);
    return holds;
}

static bool vanishes_at_points(const workspace *w, const fmpq_mpoly_t f,
                               const rg_syzygies_request *request) {
    for (size_t p = 0; p < request->point_count; p++) {
        uint32_t multiplicity = request->multiplicities ? request->multiplicities[p] : 1;
        if (!vanishes(w, f, request->points + p * (size_t)w->n, 0, multiplicity)) {
            return false;
        }
    }
    return true;
}

bool rg_syzygies_hold(rg_pool *pool, const rg_syzygies_request *request, const rg_polynomial *basis,
                      size_t count) {
    rg_pool *scratch = rg_pool_new(pool);
    size_t m = request->rows;
    const workspace *w = workspace_new(scratch, request->dimension, m + 2);
    fmpq_mpoly_struct *column = w->polynomials, *sum = column + m, *product = sum + 1;
    bool holds = true;
    for (size_t j = 0; holds && j < request->columns; j++) {
        const rg_exponent *order =
            request->orders ? rg_monomial_at(request->orders, j, w->n) : NULL;
        for (size_t i = 0; i < m; i++) {
            convert(w, column + i, &request->matrix[i * request->columns + j], order);
        }
        for (size_t row = 0; holds && row < count; row++) {
            fmpq_mpoly_zero(sum, w->ring);
            for (size_t i = 0; i < m; i++) {
                convert(w, product, &basis[row * m + i], order);
                fmpq_mpoly_mul(product, product, column + i, w->ring);
                fmpq_mpoly_add(sum, sum, product, w->ring);
            }
            holds = order ? is_truncated_away(w, sum, order) : vanishes_at_points(w, sum, request);
        }
    }
    rg_pool_free(scratch);
    return holds;
}
