/* Scalar-FGLM: Berthomieu, Boyer and Faugere, JNCF 2015. The column rank profile of the
 * multi-Hankel matrix on the monomials T of degree at most d is the useful staircase, and its
 * divisors are the staircase. The reduced echelon form writes each other column in terms of the
 * useful ones before it, which is the relation that its monomial leads. */
#include "core/base/parallel.h"
#include "core/guess/named.h"
#include "core/guess/support/extent.h"
#include "core/linalg/matrix.h"

enum { LEAST_ROWS_PER_THREAD = 256 };

typedef struct {
    rg_monoset *monomials; /* T, in increasing order. */
    rg_monomials terms;    /* T * T. */
} plan;

void rg_scalar_fglm_prepare(rg_guess_job *job) {
    const char *pointer = "/options/degree";
    if (!job->options->has_degree) {
        rg_require_table(job, pointer);
    }
    uint64_t degree =
        job->options->has_degree ? job->options->degree : rg_extent_degree_held(job) / 2;
    plan *p = RG_NEW(job->pool, plan, 1);
    p->terms = rg_extent_to_degree(job, job->order, 2 * degree, pointer);
    rg_monomials monomials = rg_monomials_to_degree(job->pool, job->order, degree, pointer);
    p->monomials = rg_monoset_from(job->pool, &monomials, job->order->dimension);
    job->plan = p;
}

/* A multi-Hankel matrix in reduced row echelon form. */
typedef struct {
    rg_matrix matrix;
    const rg_monomials *columns;
    size_t *pivots;
    rg_monomials useful; /* The pivots' monomials. */
} echelon;

/* The matrix is filled in bands of rows, one for each thread. An oracle has given its terms. */
typedef struct {
    const rg_guess_run *run;
    const rg_elt *values;
    const rg_monomials *rows;
    const echelon *form;
    size_t bands;
    uint32_t *positions; /* Room for a row in each band. */
} filling;

static void fill_band(void *argument, size_t band) {
    const filling *work = argument;
    const rg_guess_run *run = work->run;
    const rg_monomials *columns = work->form->columns;
    int n = run->dimension;
    uint32_t *positions = work->positions + band * columns->count;
    size_t end = (band + 1) * work->rows->count / work->bands;
    for (size_t i = band * work->rows->count / work->bands; i < end; i++) {
        const rg_exponent *row = rg_monomial_at(work->rows->exponents, i, n);
        size_t found =
            rg_source_locate(run->source, positions, row, columns->exponents, columns->count);
        if (found < columns->count) {
            rg_monomial missing;
            rg_monomial_mul(missing, row, rg_monomial_at(columns->exponents, found, n), n);
            rg_source_fail_for(run->source, missing);
        }
        rg_vec_gather(run->field, rg_matrix_at(run->field, work->form->matrix, i, 0), work->values,
                      positions, columns->count);
    }
}

static echelon eliminate(rg_pool *pool, const rg_guess_run *run, const rg_monomials *rows,
                         const rg_monomials *columns) {
    int n = run->dimension;
    echelon form = {rg_matrix_new(pool, run->field, rows->count, columns->count),
                    columns,
                    RG_NEW(pool, size_t, rows->count),
                    {0}};
    size_t bands = rg_min((size_t)run->field->threads, 1 + rows->count / LEAST_ROWS_PER_THREAD);
    filling work = {run,   rg_sequence_values(run->sequence),
                    rows,  &form,
                    bands, RG_NEW(pool, uint32_t, bands * columns->count)};
    rg_parallel_for((int)bands, bands, fill_band, &work);
    size_t rank = rg_matrix_row_reduce(run->field, form.matrix, form.pivots);
    for (size_t i = 0; i < rank; i++) {
        rg_monomials_push(pool, &form.useful, rg_monomial_at(columns->exponents, form.pivots[i], n),
                          n);
    }
    return form;
}

/* Writes a column in terms of the useful ones among the first `allowed`, if it can be. */
static bool emit_column(rg_guess_run *run, const echelon *form, size_t column, size_t allowed,
                        rg_shift shift) {
    const rg_field *field = run->field;
    const rg_exponent *lead = rg_monomial_at(form->columns->exponents, column, run->dimension);
    rg_elt *tail = rg_vec_new(run->pool, field, form->useful.count);
    for (size_t i = 0; i < form->useful.count; i++) {
        rg_set(field, rg_at(field, tail, i), rg_matrix_at(field, form->matrix, i, column));
    }
    size_t length = rg_vec_trimmed(field, tail, form->useful.count);
    bool is_solved = length == 0 || form->pivots[length - 1] < allowed;
    if (is_solved) {
        rg_vec_neg(field, tail, tail, length);
        rg_guess_conclude(run,
                          rg_mpoly_from_tail(run->pool, rg_guess_ring(run), lead,
                                             form->useful.exponents, tail, length),
                          shift);
    }
    rg_release(tail);
    return is_solved;
}

static bool has_products(const rg_guess_run *run, const rg_exponent *t, const rg_monomials *rows) {
    rg_monomial product;
    for (size_t i = 0; i < rows->count; i++) {
        rg_monomial_mul(product, t, rg_monomial_at(rows->exponents, i, run->dimension),
                        run->dimension);
        if (!rg_source_has(run->source, product)) {
            return false;
        }
    }
    return true;
}

/* Solves for leading monomials beyond T on the same staircase monomials `below`. Where the degree
 * is the table's own, one whose terms the table lacks is left open. */
static void close_on(rg_guess_run *run, const rg_monomials *below, const rg_monomials *leads) {
    int n = run->dimension;
    rg_pool *scratch = rg_pool_new(run->pool);
    rg_monomials columns = {below->count, rg_duplicate(scratch, below->exponents, below->count,
                                                       n * sizeof(rg_exponent))};
    for (size_t i = 0; i < leads->count; i++) {
        const rg_exponent *t = rg_monomial_at(leads->exponents, i, n);
        if (run->options->has_degree || has_products(run, t, below)) {
            rg_monomials_push(scratch, &columns, t, n);
        } else if (run->context) {
            rg_warn(run->context, "the table lacks terms that closing the staircase takes; give "
                                  "those of the next degree, or lower options.degree");
        }
    }
    if (columns.count > below->count) {
        echelon form = eliminate(scratch, run, below, &columns);
        rg_shift shift = rg_shift_of(run->pool, below, n);
        for (size_t j = below->count; j < columns.count; j++) {
            rg_event event = {.kind = "test", .monomial = rg_monomial_at(columns.exponents, j, n)};
            rg_trace_event(run, event);
            if (!emit_column(run, &form, j, below->count, shift)) {
                event.kind = "fail";
                rg_trace_event(run, event);
            }
        }
    }
    rg_pool_free(scratch);
}

/* The monomials of the sorted staircase that are below t. */
static rg_monomials staircase_below(const rg_guess_run *run, const rg_exponent *t) {
    rg_monomials below = run->staircase;
    while (below.count > 0 &&
           rg_compare(run->order, rg_monomial_at(below.exponents, below.count - 1, run->dimension),
                      t) > 0) {
        below.count--;
    }
    return below;
}

/* Closes on the leading monomials in increasing order, those over the same monomials together. */
static void close_staircase(rg_guess_run *run, const rg_monomials *leads) {
    int n = run->dimension;
    rg_monomials wanted = {0};
    rg_monomial product;
    for (size_t i = 0; i < leads->count && rg_source_is_oracle(run->source); i++) {
        const rg_exponent *t = rg_monomial_at(leads->exponents, i, n);
        rg_monomials below = staircase_below(run, t);
        for (size_t j = 0; j < below.count; j++) {
            rg_monomial_mul(product, t, rg_monomial_at(below.exponents, j, n), n);
            if (rg_source_find(run->source, product) == RG_ABSENT) {
                rg_monomials_push(run->pool, &wanted, product, n);
            }
        }
    }
    rg_source_fetch(run->source, &wanted);
    for (size_t start = 0, end = 0; start < leads->count; start = end) {
        rg_exponent *first = rg_monomial_at(leads->exponents, start, n);
        rg_monomials below = staircase_below(run, first);
        while (end < leads->count &&
               staircase_below(run, rg_monomial_at(leads->exponents, end, n)).count ==
                   below.count) {
            end++;
        }
        close_on(run, &below, &(rg_monomials){end - start, first});
    }
}

/* Each column is tested against those before it, and fails to be a relation if it is useful. */
static rg_monoset *stabilize(const rg_guess_run *run, const echelon *form) {
    rg_monoset *staircase = rg_monoset_new(run->pool, run->dimension);
    for (size_t j = 0, rank = 0; j < form->columns->count; j++) {
        const rg_exponent *t = rg_monomial_at(form->columns->exponents, j, run->dimension);
        rg_trace_event(run, (rg_event){.kind = "test", .monomial = t});
        if (rank < form->useful.count && form->pivots[rank] == j) {
            rank++;
            rg_staircase_include(staircase, t);
            rg_trace_event(run, (rg_event){.kind = "fail", .monomial = t});
            rg_trace_event(
                run, (rg_event){.kind = "staircase", .monomial = t, .staircase = &staircase->list});
        }
    }
    return staircase;
}

void rg_scalar_fglm(rg_guess_run *run) {
    const plan *p = run->plan;
    const rg_monomials *monomials = &p->monomials->list;
    int n = run->dimension;
    double size = (double)monomials->count;
    rg_require_room(run->pool, size * size * (double)run->field->size, "/options/degree",
                    "the multi-Hankel matrix of that degree");
    rg_source_fetch(run->source, &p->terms);
    rg_guess_report(run, 0, 0);

    rg_pool *scratch = rg_pool_new(run->pool);
    echelon form = eliminate(scratch, run, monomials, monomials);
    rg_monoset *staircase = stabilize(run, &form);
    rg_monomials leads = rg_staircase_leading(run->pool, run->order, staircase), beyond = {0};
    rg_shift shift = rg_shift_of(run->pool, monomials, n);
    for (size_t i = 0; i < leads.count; i++) {
        const rg_exponent *t = rg_monomial_at(leads.exponents, i, n);
        size_t column = rg_monoset_find(p->monomials, t);
        if (column != RG_ABSENT) {
            emit_column(run, &form, column, column, shift);
        } else {
            rg_monomials_push(run->pool, &beyond, t, n);
        }
    }
    rg_pool_free(scratch);
    run->staircase = staircase->list;
    rg_monomials_sort(run->pool, run->order, &run->staircase);
    rg_guess_report(run, run->staircase.count, run->basis.count);
    if (run->options->close) {
        close_staircase(run, &beyond);
    }
}
