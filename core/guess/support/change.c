/* The moments [f * m] of a product f of the new variables, for all monomials m up to a degree, give
 * those of f times one more new variable, up to one degree less. Each term of v is the first moment
 * of such a product. One exact table is made, over Q too, so that every prime sees the same v. */
#include "core/guess/support/change.h"

#include <flint/fmpq_mat.h>

#include "core/guess/support/extent.h"
#include "core/linalg/matrix.h"

#define POINTER "/options/change_variables"
/* Over Q, a drawn entry is at most this times the square of the degree, which bounds the number of
 * pairs of points to tell apart. */
#define DRAWN_SPREAD 1024
/* The whole table is made if it takes at most this many products. Otherwise the variables other
 * than the smallest go up to a lower degree, but always as far as a verdict needs. */
#define MOST_PRODUCTS 2e7
enum { LEAST_CROSS_DEGREE = 2 };

typedef struct {
    rg_guess_job *job;
    int dimension, smallest;
    rg_field *field; /* NULL over Q, where a vector is one of fmpq. */
    rg_operations *counts;
    const fmpq *matrix;
    rg_elt *entries;    /* The matrix in the field. */
    size_t *up_to;      /* The number of monomials below each degree. */
    uint32_t *children; /* For each variable and monomial, the position of their product. */
    size_t parent_count;
    void *scratch;
    rg_monomial index;
    rg_monomials indices;
    fmpq *values;
} change;

static void *new_vector(rg_pool *pool, const change *c, size_t length) {
    return c->field ? (void *)rg_vec_new(pool, c->field, length) : rg_rationals_new(pool, length);
}

static void draw_matrix(const change *c, fmpq *matrix, uint64_t degree) {
    rg_random *random = &c->job->context->random;
    int n = c->dimension;
    for (int k = 0; k < n; k++) {
        fmpq *entry = matrix + (ptrdiff_t)c->smallest * n + k;
        fmpq_one(matrix + (ptrdiff_t)k * n + k);
        while (fmpq_is_zero(entry) && c->field) {
            RG_SCALAR(c->field, drawn);
            rg_vec_random(c->field, drawn, 1, random);
            rg_vec_export(c->field, entry, drawn, 1);
        }
        if (fmpq_is_zero(entry)) {
            fmpq_set_ui(entry, 1 + rg_random_below(random, DRAWN_SPREAD * (degree * degree + 1)),
                        1);
        }
    }
}

static bool is_regular(const change *c) {
    size_t n = (size_t)c->dimension;
    if (c->field) {
        rg_matrix copy = {rg_duplicate(c->job->pool, c->entries, n * n, c->field->size), n, n, n};
        return rg_matrix_row_reduce(c->field, copy, RG_NEW(c->job->pool, size_t, n)) == n;
    }
    fmpq *determinant = rg_rationals_new(c->job->pool, 1);
    fmpq_mat_t copy;
    fmpq_mat_init(copy, c->dimension, c->dimension);
    for (size_t i = 0; i < n * n; i++) {
        fmpq_set(fmpq_mat_entry(copy, (slong)(i / n), (slong)(i % n)), c->matrix + i);
    }
    fmpq_mat_det(determinant, copy);
    fmpq_mat_clear(copy);
    return !fmpq_is_zero(determinant);
}

static void choose_matrix(change *c, uint64_t degree) {
    const fmpq *given = c->job->options->change_matrix;
    size_t count = (size_t)c->dimension * (size_t)c->dimension;
    fmpq *matrix = rg_rationals_new(c->job->context->pool, count);
    for (size_t i = 0; given && i < count; i++) {
        fmpq_set(matrix + i, given + i);
    }
    if (!given) {
        draw_matrix(c, matrix, degree);
    }
    if (c->field) {
        c->entries = rg_vec_new(c->job->pool, c->field, count);
        rg_vec_import(c->field, c->entries, matrix, count);
        rg_vec_export(c->field, matrix, c->entries, count);
    }
    c->matrix = c->job->change_of_variables = matrix;
    if (!is_regular(c)) {
        rg_fail(
            RG_INVALID_REQUEST, POINTER,
            "the matrix is singular in this field; give an invertible one, or true to draw one");
    }
}

/* out = the moments of f times the k-th new variable, on `count` monomials. */
static void multiply(const change *c, void *out, int k, const void *moments, size_t count) {
    if (c->field) {
        rg_vec_zero(c->field, out, count);
    }
    for (size_t i = 0; !c->field && i < count; i++) {
        fmpq_zero((fmpq *)out + i);
    }
    for (int old = 0; old < c->dimension; old++) {
        size_t entry = (size_t)k * (size_t)c->dimension + (size_t)old;
        const uint32_t *children = c->children + (size_t)old * c->parent_count;
        if (fmpq_is_zero(c->matrix + entry)) {
            continue;
        }
        if (c->field) {
            rg_vec_gather(c->field, c->scratch, moments, children, count);
            rg_vec_addmul(c->field, out, rg_at(c->field, c->entries, entry), c->scratch, count);
            continue;
        }
        for (size_t i = 0; i < count; i++) {
            fmpq_addmul((fmpq *)out + i, c->matrix + entry, (const fmpq *)moments + children[i]);
        }
        rg_operations_add(c->counts, &(rg_operations){count, count, 0});
    }
}

/* Records the term at c->index, and those at its multiples by the variables from `first` on, with
 * at most `cross` more factors other than the smallest variable. */
static void expand(change *c, const void *moments, uint64_t degree, int first, uint64_t cross) {
    fmpq *value = c->values + c->indices.count;
    rg_monomials_push(c->job->pool, &c->indices, c->index, c->dimension);
    if (c->field) {
        rg_vec_export(c->field, value, moments, 1);
    } else {
        fmpq_set(value, moments);
    }
    if (degree == 0 || first == c->dimension) {
        return;
    }
    rg_pool *scratch = rg_pool_new(c->job->pool);
    void *powers[] = {new_vector(scratch, c, c->up_to[degree]),
                      new_vector(scratch, c, c->up_to[degree])};
    for (int rank = first; rank < c->dimension; rank++) {
        int k = c->job->order->ranking[rank];
        uint64_t most = k == c->smallest ? degree : rg_min(degree, cross);
        for (uint64_t e = 1; e <= most; e++) {
            multiply(c, powers[e % 2], k, e == 1 ? moments : powers[(e - 1) % 2],
                     c->up_to[degree - e + 1]);
            c->index[k]++;
            expand(c, powers[e % 2], degree - e, rank + 1, k == c->smallest ? cross : cross - e);
        }
        c->index[k] = 0;
    }
    rg_pool_free(scratch);
}

static void index_monomials(change *c, const rg_monomials *monomials, uint64_t degree) {
    rg_pool *pool = c->job->pool;
    int n = c->dimension;
    const rg_monoset *set = rg_monoset_from(pool, monomials, n);
    c->up_to = RG_NEW(pool, size_t, degree + 2);
    for (size_t i = 0; i < monomials->count; i++) {
        c->up_to[rg_monomial_degree(rg_monoset_at(set, i), n) + 1] = i + 1;
    }
    c->parent_count = c->up_to[degree];
    c->children = rg_alloc(pool, c->parent_count, n * sizeof *c->children);
    rg_monomial child;
    for (size_t i = 0; i < c->parent_count; i++) {
        rg_monomial_set(child, rg_monoset_at(set, i), n);
        for (int k = 0; k < n; k++) {
            child[k]++;
            c->children[(size_t)k * c->parent_count + i] = (uint32_t)rg_monoset_find(set, child);
            child[k]--;
        }
    }
}

/* The largest degree in the other variables that MOST_PRODUCTS allows. */
static uint64_t affordable_cross_degree(const change *c, uint64_t degree) {
    double products = 0, lines = 1; /* The lines of exactly that degree in the other variables. */
    for (uint64_t cross = 0; cross <= degree; cross++) {
        for (uint64_t left = 0; left <= degree - cross; left++) {
            products += lines * (double)c->up_to[left + 1] * c->dimension;
        }
        if (products > MOST_PRODUCTS && cross > LEAST_CROSS_DEGREE) {
            rg_warn(c->job->context,
                    "the changed sequence was worked out, and checked, only up to degree %u in the "
                    "variables other than the smallest",
                    (unsigned)cross - 1);
            return cross - 1;
        }
        lines = lines * ((double)cross + c->dimension - 1) / ((double)cross + 1);
        if (lines == 0) {
            break;
        }
    }
    return degree;
}

static void *read_moments(const change *c, const rg_monomials *monomials, size_t for_algorithm) {
    rg_guess_job *job = c->job;
    rg_context *context = job->context;
    void *moments = new_vector(job->pool, c, monomials->count);
    double *clock = context->clock;
    rg_source_fetch(job->source, &(rg_monomials){for_algorithm, monomials->exponents});
    for (size_t i = 0; i < monomials->count; i++) {
        if (i == for_algorithm) {
            rg_clock_switch(context, &context->stats.verify_seconds);
            rg_source_fetch(job->source, monomials);
        }
        const fmpq *term =
            rg_source_term(job->source, rg_monomial_at(monomials->exponents, i, c->dimension));
        if (c->field) {
            rg_vec_import(c->field, rg_at(c->field, moments, i), term, 1);
        } else {
            fmpq_set((fmpq *)moments + i, term);
        }
    }
    rg_clock_switch(context, clock);
    return moments;
}

void rg_change_variables(rg_guess_job *job, uint64_t degree, uint64_t checked_degree) {
    change c = {.job = job,
                .dimension = job->order->dimension,
                .smallest = job->order->ranking[job->order->dimension - 1],
                .counts = &job->context->stats.operations};
    if (!rg_domain_is_rational(job->domain)) {
        c.field = rg_field_new(job->pool, job->domain);
    }
    choose_matrix(&c, degree);
    const rg_ordering *drl = rg_ordering_new(job->pool, NULL, c.dimension, NULL);
    rg_monomials monomials =
        rg_extent_to_degree(job, drl, checked_degree, "/options/staircase_size");
    index_monomials(&c, &monomials, checked_degree);
    const void *moments = read_moments(&c, &monomials, c.up_to[degree + 1]);
    c.scratch = c.field ? new_vector(job->pool, &c, monomials.count) : NULL;
    c.values = rg_rationals_new(job->pool, monomials.count);
    expand(&c, moments, checked_degree, 0, affordable_cross_degree(&c, checked_degree));
    if (c.field) {
        rg_operations_add(c.counts, c.field->counts);
    }
    rg_terms terms = {.dimension = c.dimension, .indices = c.indices, .values = c.values};
    job->source = rg_source_new_derived(job->context, job->pool, &terms);
}
