/* Adaptive Scalar-FGLM: Algorithms 4 and 5 and Remark 12 of Berthomieu and Faugere, JSC 2020. A
 * candidate t joins the staircase S if the multi-Hankel matrix on S and t is regular; otherwise
 * solving H(S, S) a + H(S, t) = 0 gives its relation. One LDL^T factorization grows with S.
 *
 * Where the terms are at hand, the next candidates are bordered on together, as if all would join,
 * which turns the work into matrix products. Those after the first that does not join are dropped,
 * and their terms do not count as read. */
#include "core/guess/named.h"
#include "core/guess/support/walk.h"
#include "core/linalg/matrix.h"

/* A block is at most this share of the candidates that joined in a row, which bounds the waste. */
enum { LARGEST_BLOCK = 96, JOINED_PER_BLOCK_ROW = 8 };

/* A candidate that leads a relation, with its terms t * S and t^2. */
typedef struct {
    rg_exponent *lead;
    rg_elt *row;
    rg_shift shift;
} system_to_solve;

typedef struct {
    rg_walk walk;
    rg_ldl *factors;
    size_t joined_in_a_row;
    size_t waiting_count;
    system_to_solve *waiting; /* All are on the staircase as it is, so they are solved together. */
} state;

/* Algorithm 5: whether a relation found after the early stop also holds at its leading monomial. */
static bool passes_check(const rg_guess_run *run, const rg_mpoly *g, const rg_elt *row,
                         const rg_elt *tail, size_t size) {
    const rg_field *field = run->field;
    RG_SCALAR(field, value);
    rg_vec_dot(field, value, row, tail, size);
    rg_add(field, value, value, rg_at(field, row, size));
    rg_event event = {"test", g->exponents, g->exponents, g, value, NULL};
    rg_trace_event(run, event);
    if (!rg_is_zero(field, value)) {
        event.kind = "fail";
        rg_trace_event(run, event);
    }
    return rg_is_zero(field, value);
}

static void solve_waiting(state *s) {
    if (s->waiting_count == 0) {
        return;
    }
    rg_guess_run *run = s->walk.run;
    const rg_field *field = run->field;
    const rg_monomials *staircase = &s->walk.staircase->list;
    bool is_checked = rg_walk_is_full(&s->walk) && run->options->check_early;
    rg_matrix tails = rg_matrix_new(run->pool, field, s->waiting_count, staircase->count);
    for (size_t i = 0; i < tails.rows; i++) {
        rg_vec_neg(field, rg_matrix_at(field, tails, i, 0), s->waiting[i].row, tails.columns);
    }
    rg_ldl_solve(s->factors, tails);
    for (size_t i = 0; i < tails.rows; i++) {
        const system_to_solve *system = &s->waiting[i];
        const rg_elt *tail = rg_matrix_at(field, tails, i, 0);
        rg_mpoly g = rg_mpoly_from_tail(run->pool, rg_guess_ring(run), system->lead,
                                        staircase->exponents, tail, tails.columns);
        if (!is_checked || passes_check(run, &g, system->row, tail, tails.columns)) {
            rg_guess_conclude(run, g, system->shift);
        }
        rg_release(system->lead);
        rg_release(system->row);
    }
    rg_release(tails.entries);
    s->waiting_count = 0;
}

static void lead_relation(state *s, const rg_exponent *t, const rg_elt *row) {
    const rg_guess_run *run = s->walk.run;
    size_t length = s->walk.staircase->list.count + 1;
    s->waiting = rg_reserve(run->pool, s->waiting, s->waiting_count + 1, sizeof *s->waiting);
    s->waiting[s->waiting_count++] = (system_to_solve){
        rg_duplicate(run->pool, t, (size_t)run->dimension, sizeof *t),
        rg_duplicate(run->pool, row, length, run->field->size), rg_walk_pass(&s->walk)};
    s->joined_in_a_row = 0;
    if (rg_is_tracing(run)) {
        solve_waiting(s);
    }
}

/* Finds the terms t * monomials without reading them. Returns false if one is not at hand. */
static bool find_products(const rg_guess_run *run, uint32_t *positions, const rg_exponent *t,
                          const rg_exponent *monomials, size_t count) {
    int n = run->dimension;
    rg_monomial product;
    for (size_t j = 0; j < count; j++) {
        rg_monomial_mul(product, t, rg_monomial_at(monomials, j, n), n);
        size_t position = rg_source_find(run->source, product);
        if (position == RG_ABSENT) {
            return false;
        }
        positions[j] = (uint32_t)position;
    }
    return true;
}

/* Fills the rows after the first while their terms are at hand, and returns the number of rows. */
static size_t fill_rows_ahead(const state *s, rg_matrix rows, uint32_t *positions,
                              const rg_monomials *block) {
    const rg_guess_run *run = s->walk.run;
    const rg_monomials *staircase = &s->walk.staircase->list;
    for (size_t i = 1; i < block->count; i++) {
        const rg_exponent *t = rg_monomial_at(block->exponents, i, run->dimension);
        uint32_t *row = positions + i * rows.columns;
        if (!find_products(run, row + staircase->count, t, block->exponents, i + 1) ||
            !find_products(run, row, t, staircase->exponents, staircase->count)) {
            return i;
        }
        rg_vec_gather(run->field, rg_matrix_at(run->field, rows, i, 0),
                      rg_sequence_values(run->sequence), row, staircase->count + i + 1);
    }
    return block->count;
}

static void try_candidates(state *s, rg_pool *scratch) {
    const rg_guess_run *run = s->walk.run;
    size_t size = s->walk.staircase->list.count;
    size_t most = rg_min(LARGEST_BLOCK, 1 + s->joined_in_a_row / JOINED_PER_BLOCK_ROW);
    if (run->options->has_staircase_size) {
        most = rg_min(most, run->options->staircase_size - size);
    }
    rg_monomials block = rg_walk_ahead(scratch, &s->walk, most);
    rg_matrix rows = rg_matrix_new(scratch, run->field, block.count, size + block.count);
    uint32_t *positions = rg_alloc_raw(scratch, rows.rows * rows.columns, sizeof *positions);
    rg_walk_read(&s->walk, rows.entries);
    rows.rows = fill_rows_ahead(s, rows, positions, &block);

    size_t regular = rg_ldl_extend_block(s->factors, rows);
    for (size_t i = 0; i < rows.rows && i <= regular; i++) {
        const rg_exponent *t = rg_monomial_at(block.exponents, i, run->dimension);
        if (i > 0) {
            rg_source_mark(run->source, positions + i * rows.columns, size + i + 1);
        }
        rg_trace_event(run, (rg_event){.kind = "test", .monomial = t});
        if (i == regular) {
            lead_relation(s, t, rg_matrix_at(run->field, rows, i, 0));
        } else {
            solve_waiting(s);
            rg_trace_event(run, (rg_event){.kind = "fail", .monomial = t, .shift = t});
            rg_walk_accept(&s->walk);
            s->joined_in_a_row++;
        }
    }
}

void rg_adaptive_scalar_fglm(rg_guess_run *run) {
    state s = {.walk = rg_walk_new(run), .factors = rg_ldl_new(run->pool, run->field)};
    for (rg_monomial t; rg_walk_peek(&s.walk, t);) {
        rg_pool *scratch = rg_pool_new(run->pool);
        if (rg_walk_is_full(&s.walk)) {
            rg_elt *row = rg_vec_new(scratch, run->field, s.walk.staircase->list.count + 1);
            rg_walk_read(&s.walk, row);
            lead_relation(&s, t, row);
        } else {
            try_candidates(&s, scratch);
        }
        rg_pool_free(scratch);
    }
    solve_waiting(&s);
    rg_walk_finish(&s.walk);
}
