/* The monic orthogonal polynomials for the pairing <p, q> = [p * q], a degree at a time. Times a
 * variable, those of degree k are already orthogonal to every degree below k - 1, so the next layer
 * follows from the last two by a three-term recurrence with matrix coefficients. All the work is in
 * four matrix products a degree, and only three layers are ever held. */
#include "core/guess/auto/layers.h"

/* A smaller staircase is left to the general method, which can do more with a poor table. */
enum { LEAST_SIZE = 128 };

typedef struct {
    rg_pool *pool;
    size_t start, width; /* Its monomials, in the order. */
    rg_matrix polynomials;
    rg_matrix hankel;        /* Rows: its monomials. Columns: all up to its own. */
    rg_matrix gram, inverse; /* Its polynomials at the shifts of its degree. */
    rg_matrix ahead;         /* And at the shifts of the next degree. */
} layer;

typedef struct {
    const rg_guess_run *run;
    const rg_checker *checker;
    rg_pool *pool;
    rg_monoset *monomials; /* In increasing order. */
    uint32_t **multiples;  /* For each variable, where it takes each monomial. */
} recurrence;

static size_t end_of(const layer *l) {
    return l->start + l->width;
}

/* The number of monomials of degree below `degree`, or SIZE_MAX if the table lacks one of them. */
static size_t count_below(const recurrence *r, size_t degree) {
    double count = degree > 0;
    for (int k = 1; k <= r->run->dimension; k++) {
        count = count * ((double)degree - 1 + k) / k;
    }
    return count <= (double)r->checker->segment ? (size_t)(count + 0.5) : SIZE_MAX;
}

static layer layer_new(recurrence *r, size_t degree) {
    const rg_field *field = r->run->field;
    size_t start = count_below(r, degree), end = count_below(r, degree + 1);
    layer l = {.pool = rg_pool_new(r->pool), .start = start, .width = end - start};
    for (size_t i = start; i < end; i++) {
        rg_monoset_add(r->monomials, rg_checker_index(r->checker, r->checker->rank[i]));
    }
    l.polynomials = rg_matrix_new(l.pool, field, l.width, end);
    l.hankel = (rg_matrix){rg_alloc_raw(l.pool, l.width, end * field->size), l.width, end, end};
    return l;
}

static void read_columns(const recurrence *r, const layer *l, size_t first, size_t count) {
    for (size_t i = 0; i < l->width; i++) {
        rg_sequence_gather(r->run->sequence, rg_matrix_at(r->run->field, l->hankel, i, first),
                           rg_monoset_at(r->monomials, l->start + i),
                           rg_monoset_at(r->monomials, first), count);
    }
}

/* Returns false if the layer's Gram matrix is singular. */
static bool invert_gram(const recurrence *r, layer *l) {
    const rg_field *field = r->run->field;
    size_t width = l->width;
    read_columns(r, l, l->start, width);
    l->gram = rg_matrix_new(l->pool, field, width, width);
    rg_matrix_mul_transposed(field, l->gram, RG_ASSIGN, l->polynomials, l->hankel);
    rg_matrix both = rg_matrix_new(l->pool, field, width, 2 * width);
    for (size_t i = 0; i < width; i++) {
        rg_vec_copy(field, rg_matrix_at(field, both, i, 0), rg_matrix_at(field, l->gram, i, 0),
                    width);
        rg_set(field, rg_matrix_at(field, both, i, width + i), field->one);
    }
    size_t *pivots = RG_NEW(l->pool, size_t, width);
    rg_matrix_row_reduce(field, both, pivots);
    l->inverse = rg_matrix_window(field, both, 0, width, width, width);
    return pivots[width - 1] < width;
}

static void extend_multiples(recurrence *r, const layer *l) {
    rg_monomial product;
    for (int k = 0; k < r->run->dimension; k++) {
        r->multiples[k] = rg_reserve(r->pool, r->multiples[k], end_of(l), sizeof(uint32_t));
        for (size_t i = l->start; i < end_of(l); i++) {
            rg_monomial_set(product, rg_monoset_at(r->monomials, i), r->run->dimension);
            product[k]++;
            r->multiples[k][i] = (uint32_t)rg_monoset_find(r->monomials, product);
        }
    }
}

/* Makes the i-th polynomial of `next` a variable times one of `last`, and looks up its values at
 * the shifts of the two degrees before its own. */
static void raise_polynomial(const recurrence *r, const layer *before, const layer *last,
                             const layer *next, size_t i, rg_matrix at_before, rg_matrix at_last) {
    const rg_field *field = r->run->field;
    rg_monomial parent;
    rg_monomial_set(parent, rg_monoset_at(r->monomials, next->start + i), r->run->dimension);
    int k = 0;
    while (parent[k] == 0) {
        k++;
    }
    parent[k]--;
    size_t row = rg_monoset_find(r->monomials, parent) - last->start;
    const uint32_t *multiples = r->multiples[k];
    rg_vec_scatter(field, rg_matrix_at(field, next->polynomials, i, 0),
                   rg_matrix_at(field, last->polynomials, row, 0), multiples, end_of(last));
    for (size_t j = 0; j < before->width; j++) {
        rg_set(field, rg_matrix_at(field, at_before, i, j),
               rg_matrix_at(field, last->gram, row, multiples[before->start + j] - last->start));
    }
    for (size_t j = 0; j < last->width; j++) {
        rg_set(field, rg_matrix_at(field, at_last, i, j),
               rg_matrix_at(field, last->ahead, row, multiples[last->start + j] - next->start));
    }
}

/* Cancels `values`, those of next's polynomials at the shifts of l. Returns the multipliers. */
static rg_matrix project_out(const rg_field *field, const layer *next, const layer *l,
                             rg_matrix values) {
    rg_matrix multipliers = rg_matrix_new(next->pool, field, next->width, l->width);
    rg_matrix_mul(field, multipliers, RG_ASSIGN, values, l->inverse);
    rg_matrix_mul(field, rg_matrix_window(field, next->polynomials, 0, 0, next->width, end_of(l)),
                  RG_SUBTRACT, multipliers, l->polynomials);
    return multipliers;
}

static layer advance(recurrence *r, const layer *before, layer *last, size_t degree) {
    const rg_field *field = r->run->field;
    layer next = layer_new(r, degree);
    extend_multiples(r, last);
    read_columns(r, &next, 0, next.start);
    last->ahead = rg_matrix_new(last->pool, field, last->width, next.width);
    rg_matrix_mul_transposed(field, last->ahead, RG_ASSIGN, last->polynomials,
                             rg_matrix_window(field, next.hankel, 0, 0, next.width, next.start));
    rg_matrix at_before = rg_matrix_new(next.pool, field, next.width, before->width);
    rg_matrix at_last = rg_matrix_new(next.pool, field, next.width, last->width);
    for (size_t i = 0; i < next.width; i++) {
        raise_polynomial(r, before, last, &next, i, at_before, at_last);
    }
    if (before->width > 0) {
        rg_matrix multipliers = project_out(field, &next, before, at_before);
        rg_matrix_mul(field, at_last, RG_SUBTRACT, multipliers, before->ahead);
    }
    project_out(field, &next, last, at_last);
    return next;
}

rg_layers rg_layers_find(rg_pool *pool, const rg_guess_run *run, const rg_checker *checker) {
    const rg_field *field = run->field;
    if (checker->segment < 2 * LEAST_SIZE || run->dimension == 1 || run->tracer) {
        return (rg_layers){0};
    }
    recurrence r = {run, checker, rg_pool_new(pool), NULL, NULL};
    r.monomials = rg_monoset_new(r.pool, run->dimension);
    r.multiples = RG_NEW(r.pool, uint32_t *, run->dimension);
    layer before = {0}, last = layer_new(&r, 0);
    rg_set(field, last.polynomials.entries, field->one);
    /* Going from `degree` to the next reads the terms of degree up to 2 * degree + 1. */
    for (size_t degree = 0; count_below(&r, 2 * degree + 2) != SIZE_MAX && invert_gram(&r, &last);
         degree++) {
        rg_release(last.hankel.entries);
        layer next = advance(&r, &before, &last, degree + 1);
        rg_pool_free(before.pool);
        before = last;
        last = next;
        rg_guess_report(run, last.start, 0);
    }
    if (last.start < LEAST_SIZE) {
        rg_pool_free(r.pool);
        return (rg_layers){0};
    }
    rg_layers layers = {last.start, rg_matrix_new(pool, field, before.width, last.start),
                        rg_matrix_window(field, last.polynomials, 0, 0, last.width, last.start)};
    rg_matrix_mul(field, layers.duals, RG_ASSIGN, before.inverse, before.polynomials);
    rg_pool_free(before.pool);
    return layers;
}
