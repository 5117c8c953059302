#include "tests/core/plain_guess.h"

#include <flint/ulong_extras.h>

static const rg_monomial ONE;

static const rg_exponent *at(const plain_input *in, rg_monomials list, size_t i) {
    return rg_monomial_at(list.exponents, i, in->order->dimension);
}

static int64_t term(const plain_input *in, const rg_exponent *a, const rg_exponent *b) {
    rg_monomial index;
    rg_monomial_mul(index, a, b, in->order->dimension);
    rg_monoset_add(in->read, index);
    return in->term(index);
}

static int64_t inverse(const plain_input *in, int64_t a) {
    return (int64_t)n_invmod((ulong)a, (ulong)in->p);
}

static plain_polynomial zero(const plain_input *in) {
    return (plain_polynomial){rg_monoset_new(in->context->pool, in->order->dimension), NULL};
}

static void add_term(const plain_input *in, plain_polynomial *f, int64_t c, const rg_exponent *a) {
    size_t i = rg_monoset_add(f->monomials, a);
    f->coefficients = rg_reserve(in->context->pool, f->coefficients, i + 1, sizeof c);
    f->coefficients[i] = (f->coefficients[i] + c % in->p + in->p) % in->p;
}

static void add_multiple(const plain_input *in, plain_polynomial *f, int64_t c,
                         const rg_exponent *shift, plain_polynomial g) {
    rg_monomial product;
    for (size_t i = 0; i < g.monomials->list.count; i++) {
        rg_monomial_mul(product, shift, rg_monoset_at(g.monomials, i), in->order->dimension);
        add_term(in, f, c * g.coefficients[i], product);
    }
}

rg_monomials plain_up_to(const plain_input *in, const rg_exponent *stop, uint64_t degree) {
    rg_monomials list = rg_monomials_to_degree(in->context->pool, in->order, degree, NULL);
    while (list.count > 0 && rg_compare(in->order, at(in, list, list.count - 1), stop) > 0) {
        list.count--;
    }
    return list;
}

plain_polynomial plain_from(const plain_input *in, const rg_polynomial *polynomial) {
    plain_polynomial f = zero(in);
    for (size_t i = 0; i < polynomial->length; i++) {
        add_term(in, &f, fmpz_get_si(fmpq_numref(polynomial->coefficients + i)),
                 rg_monomial_at(polynomial->exponents, i, in->order->dimension));
    }
    return f;
}

static bool is_part_of(plain_polynomial a, plain_polynomial b) {
    for (size_t i = 0; i < a.monomials->list.count; i++) {
        size_t j = rg_monoset_find(b.monomials, rg_monoset_at(a.monomials, i));
        if (a.coefficients[i] != (j == RG_ABSENT ? 0 : b.coefficients[j])) {
            return false;
        }
    }
    return true;
}

bool plain_equal(plain_polynomial a, plain_polynomial b) {
    return is_part_of(a, b) && is_part_of(b, a);
}

int64_t plain_bracket(const plain_input *in, const rg_exponent *shift, plain_polynomial f) {
    int64_t sum = 0;
    for (size_t i = 0; i < f.monomials->list.count; i++) {
        if (f.coefficients[i] != 0) {
            sum += f.coefficients[i] * term(in, shift, rg_monoset_at(f.monomials, i));
        }
    }
    return sum % in->p;
}

/* Gauss-Jordan on one column. Returns whether it has a pivot in the rows from `top` on. */
static bool eliminate(const plain_input *in, int64_t **matrix, size_t rows, size_t width,
                      size_t top, size_t column) {
    size_t pick = top;
    while (pick < rows && matrix[pick][column] == 0) {
        pick++;
    }
    if (pick >= rows) {
        return false;
    }
    int64_t *pivot = matrix[pick], scale = inverse(in, pivot[column]);
    matrix[pick] = matrix[top];
    matrix[top] = pivot;
    for (size_t j = 0; j < width; j++) {
        pivot[j] = pivot[j] * scale % in->p;
    }
    for (size_t i = 0; i < rows; i++) {
        int64_t factor = i == top ? 0 : matrix[i][column];
        for (size_t j = 0; factor != 0 && j < width; j++) {
            matrix[i][j] = (matrix[i][j] + (in->p - factor) * pivot[j]) % in->p;
        }
    }
    return true;
}

bool plain_fit(const plain_input *in, plain_polynomial *f, const rg_exponent *lead,
               rg_monomials columns, rg_monomials rows) {
    rg_pool *scratch = rg_pool_new(in->context->pool);
    size_t width = columns.count + 1, rank = 0;
    int64_t **matrix = RG_NEW(scratch, int64_t *, rows.count);
    size_t *pivots = RG_NEW(scratch, size_t, width);
    for (size_t i = 0; i < rows.count; i++) {
        matrix[i] = RG_NEW(scratch, int64_t, width);
        for (size_t j = 0; j < width; j++) {
            matrix[i][j] = term(in, at(in, rows, i), j < columns.count ? at(in, columns, j) : lead);
        }
    }
    for (size_t j = 0; j < width; j++) {
        if (eliminate(in, matrix, rows.count, width, rank, j)) {
            pivots[rank++] = j;
        }
    }
    bool fits = rank == 0 || pivots[rank - 1] < columns.count;
    if (fits && f) {
        *f = zero(in);
        add_term(in, f, 1, lead);
        for (size_t i = 0; i < rank; i++) {
            add_term(in, f, -matrix[i][columns.count], at(in, columns, pivots[i]));
        }
    }
    rg_pool_free(scratch);
    return fits;
}

static plain_result empty_result(const plain_input *in) {
    return (plain_result){.staircase = rg_monoset_new(in->context->pool, in->order->dimension)};
}

static void append(const plain_input *in, plain_result *list, const rg_exponent *lead,
                   plain_polynomial f) {
    rg_monomials_push(in->context->pool, &list->leads, lead, in->order->dimension);
    list->basis = rg_reserve(in->context->pool, list->basis, list->leads.count, sizeof f);
    list->basis[list->leads.count - 1] = f;
}

static bool is_skipped(const plain_input *in, const rg_monoset *staircase, const rg_exponent *span,
                       const rg_exponent *lead, size_t bound) {
    if (bound == SIZE_MAX || rg_monoset_has(staircase, span)) {
        return false;
    }
    rg_pool *scratch = rg_pool_new(in->context->pool);
    rg_monoset *grown = rg_monoset_from(scratch, &staircase->list, staircase->dimension);
    rg_staircase_include(grown, span);
    rg_staircase_include(grown, lead);
    bool is_too_large = grown->list.count > bound;
    rg_pool_free(scratch);
    return is_too_large;
}

/* The failure with the least of the maximal spans that `span` divides. */
static size_t failure_for(const plain_input *in, const plain_result *failures, size_t count,
                          const rg_exponent *span) {
    int n = in->order->dimension;
    size_t best = RG_ABSENT;
    for (size_t i = 0; i < count; i++) {
        const rg_exponent *own = at(in, failures->leads, i);
        bool is_fit = rg_monomial_divides(span, own, n);
        for (size_t j = i + 1; j < count && is_fit; j++) {
            is_fit = !rg_monomial_divides(own, at(in, failures->leads, j), n);
        }
        if (is_fit &&
            (best == RG_ABSENT || rg_compare(in->order, own, at(in, failures->leads, best)) < 0)) {
            best = i;
        }
    }
    return best;
}

static plain_polynomial mended(const plain_input *in, const plain_result *old,
                               const int64_t *errors, const plain_result *failures,
                               size_t failure_count, const rg_exponent *lead,
                               const rg_exponent *m) {
    int n = in->order->dimension;
    size_t from = rg_monomials_find_divisor(&old->leads, lead, n);
    for (size_t i = from; i < old->leads.count && errors[from] != 0; i++) {
        from = errors[i] == 0 && rg_monomial_divides(at(in, old->leads, i), lead, n) ? i : from;
    }
    plain_polynomial g = zero(in);
    rg_monomial shift;
    rg_monomial_div(shift, lead, at(in, old->leads, from), n);
    add_multiple(in, &g, 1, shift, old->basis[from]);
    if (errors[from] != 0 && rg_monomial_divides(lead, m, n)) {
        rg_monomial_div(shift, m, lead, n);
        size_t h = failure_for(in, failures, failure_count, shift);
        if (h != RG_ABSENT) {
            rg_monomial_div(shift, at(in, failures->leads, h), shift, n);
            add_multiple(in, &g, -errors[from], shift, failures->basis[h]);
        }
    }
    return g;
}

static void bms_step(const plain_input *in, plain_result *result, plain_result *failures,
                     const rg_exponent *m, size_t bound) {
    int n = in->order->dimension;
    int64_t *errors = RG_NEW(in->context->pool, int64_t, result->leads.count);
    size_t earlier = failures->leads.count;
    bool has_failed = false;
    for (size_t i = 0; i < result->leads.count; i++) {
        const rg_exponent *lead = at(in, result->leads, i);
        rg_monomial span;
        if (!rg_monomial_divides(lead, m, n)) {
            continue;
        }
        rg_monomial_div(span, m, lead, n);
        bool skips = is_skipped(in, result->staircase, span, lead, bound);
        ++*(skips ? &result->skipped : &result->tests);
        errors[i] = skips ? 0 : plain_bracket(in, span, result->basis[i]);
        has_failed |= errors[i] != 0;
        if (errors[i] != 0 && !rg_monoset_has(result->staircase, span)) {
            plain_polynomial h = zero(in);
            add_multiple(in, &h, inverse(in, errors[i]), ONE, result->basis[i]);
            append(in, failures, span, h);
        }
    }
    if (!has_failed) {
        return;
    }
    for (size_t i = earlier; i < failures->leads.count; i++) {
        rg_staircase_include(result->staircase, at(in, failures->leads, i));
    }
    plain_result old = *result;
    result->leads = rg_staircase_leading(in->context->pool, in->order, result->staircase);
    result->basis = RG_NEW(in->context->pool, plain_polynomial, result->leads.count);
    for (size_t i = 0; i < result->leads.count; i++) {
        result->basis[i] = mended(in, &old, errors, failures, earlier, at(in, result->leads, i), m);
    }
}

plain_result plain_bms(const plain_input *in, rg_monomials visited, size_t bound) {
    plain_result result = empty_result(in), failures = {0};
    plain_polynomial one = zero(in);
    add_term(in, &one, 1, ONE);
    append(in, &result, ONE, one);
    for (size_t i = 0; i < visited.count; i++) {
        bms_step(in, &result, &failures, at(in, visited, i), bound);
    }
    return result;
}

plain_result plain_scalar_fglm(const plain_input *in, uint32_t degree, bool close) {
    rg_pool *pool = in->context->pool;
    int n = in->order->dimension;
    rg_monomials all = rg_monomials_to_degree(pool, in->order, degree, NULL), useful = {0};
    plain_result result = empty_result(in);
    for (size_t j = 0; j < all.count; j++) {
        if (!plain_fit(in, NULL, at(in, all, j), useful, all)) {
            rg_monomials_push(pool, &useful, at(in, all, j), n);
            rg_staircase_include(result.staircase, at(in, all, j));
        }
    }
    rg_monomials leads = rg_staircase_leading(pool, in->order, result.staircase);
    for (size_t i = 0; i < leads.count; i++) {
        const rg_exponent *t = at(in, leads, i);
        rg_monomials below = {0};
        for (size_t j = 0; j < all.count && rg_compare(in->order, at(in, all, j), t) < 0; j++) {
            if (rg_monoset_has(result.staircase, at(in, all, j))) {
                rg_monomials_push(pool, &below, at(in, all, j), n);
            }
        }
        plain_polynomial g;
        if (rg_monomial_degree(t, n) <= degree ? plain_fit(in, &g, t, useful, useful)
                                               : close && plain_fit(in, &g, t, below, below)) {
            append(in, &result, t, g);
        }
    }
    return result;
}

plain_result plain_adaptive_scalar_fglm(const plain_input *in, size_t bound, bool check_early) {
    plain_result result = empty_result(in);
    for (size_t passed = 0;;) {
        rg_monomials leads = rg_staircase_leading(in->context->pool, in->order, result.staircase);
        if (passed == leads.count) {
            return result;
        }
        const rg_exponent *t = at(in, leads, passed);
        plain_polynomial g = zero(in);
        assert_true(plain_fit(in, &g, t, result.staircase->list, result.staircase->list));
        bool is_full = result.staircase->list.count >= bound;
        if ((is_full && !check_early) || plain_bracket(in, t, g) == 0) {
            append(in, &result, t, g);
        } else if (!is_full) {
            rg_monoset_add(result.staircase, t);
            continue;
        }
        passed++;
    }
}
