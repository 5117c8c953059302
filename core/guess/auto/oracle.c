/* The general method for an oracle. As in Adaptive Scalar-FGLM, the staircase's columns are kept
 * with as many rows as make a regular matrix, and each candidate is solved for on those rows. But
 * the new row need not be the candidate's own: any shift at which the solution fails will do. So a
 * zero first term or a singular leading minor only costs a few more tests. */
#include "core/guess/auto/lookahead.h"

/* The i-th staircase monomial and the i-th row. */
typedef struct {
    rg_elt *polynomial; /* Led by the monomial; 1 at the row, and 0 at the rows before. */
    rg_elt *terms;      /* The row, in the columns before the monomial's. */
} pivot;

typedef struct {
    rg_guess_run *run;
    rg_pool *pool;
    rg_frontier *frontier;
    const rg_monoset *staircase;
    rg_monoset *rows;
    pivot *pivots;
    rg_monomials leads;
    rg_lookahead ahead;
} search;

/* A candidate with its solution. */
typedef struct {
    rg_monoset *columns; /* The staircase, then the candidate. */
    rg_elt *polynomial, *terms, *value;
    rg_monomial failing_shift;
} trial;

static void solve(const search *s, trial *t, const rg_exponent *candidate) {
    const rg_field *field = s->run->field;
    size_t size = s->staircase->list.count;
    rg_sequence_gather(s->run->sequence, t->terms, candidate, s->rows->list.exponents, size);
    for (size_t i = 0; i < size; i++) {
        rg_vec_dot(field, t->value, s->pivots[i].terms, t->polynomial, i);
        rg_add(field, t->value, t->value, rg_at(field, t->terms, i));
        if (!rg_is_zero(field, t->value)) {
            rg_vec_submul(field, t->polynomial, t->value, s->pivots[i].polynomial, i + 1);
        }
    }
    rg_set(field, rg_at(field, t->polynomial, size), field->one);
}

/* Leaves the row's terms and value in the trial. */
static bool fails_at(const search *s, trial *t, const rg_exponent *shift) {
    const rg_monomials *columns = &t->columns->list;
    rg_sequence_gather(s->run->sequence, t->terms, shift, columns->exponents, columns->count);
    rg_vec_dot(s->run->field, t->value, t->terms, t->polynomial, columns->count);
    rg_monomial_set(t->failing_shift, shift, s->run->dimension);
    return !rg_is_zero(s->run->field, t->value);
}

/* A false relation first fails at a shift in the true staircase, and is led by a monomial of it. */
static bool bound_allows(const search *s, const trial *t, const rg_exponent *shift) {
    const rg_guess_options *options = s->run->options;
    if (!options->has_staircase_size || t->columns->list.count > options->staircase_size) {
        return false;
    }
    rg_pool *scratch = rg_pool_new(s->pool);
    rg_monoset *divisors = rg_monoset_new(scratch, s->run->dimension);
    rg_staircase_include(divisors, shift);
    size_t size = t->columns->list.count;
    for (size_t i = 0; i < divisors->list.count; i++) {
        size += !rg_monoset_has(t->columns, rg_monoset_at(divisors, i));
    }
    rg_pool_free(scratch);
    return size <= options->staircase_size;
}

/* The next shifts by degree that are worth a test: `most` of them, or all that are left. Unless
 * they are `due` to make up the margin, the bound must allow them. */
static rg_monomials next_shifts(const search *s, const trial *t, rg_pool *pool, rg_frontier *walk,
                                size_t most, bool are_due) {
    int n = s->run->dimension;
    rg_monomials shifts = {0};
    rg_monomial shift;
    while (shifts.count < most && rg_frontier_pop(walk, shift)) {
        if (rg_monomials_find_divisor(&s->leads, shift, n) < s->leads.count) {
            continue;
        }
        bool is_tested = rg_monoset_has(s->rows, shift) ||
                         rg_monoset_find(t->columns, shift) == s->staircase->list.count;
        if (is_tested || are_due || bound_allows(s, t, shift)) {
            rg_frontier_accept(walk, shift);
            if (!is_tested) {
                rg_monomials_push(pool, &shifts, shift, n);
            }
        }
    }
    return shifts;
}

static bool fails_among(const search *s, trial *t, rg_pool *pool, const rg_monomials *shifts) {
    int n = s->run->dimension;
    rg_monoset *terms = rg_monoset_new(pool, n);
    rg_monoset_add_products(terms, shifts, &t->columns->list);
    rg_source_fetch(s->run->source, &terms->list);
    for (size_t i = 0; i < shifts->count; i++) {
        if (fails_at(s, t, rg_monomial_at(shifts->exponents, i, n))) {
            return true;
        }
    }
    return false;
}

/* Tries enough shifts that a false relation is unlikely to pass; with a bound, all that count. */
static bool fails_nearby(const search *s, trial *t) {
    rg_pool *scratch = rg_pool_new(s->pool);
    rg_ordering drl = *s->run->order;
    drl.kind = RG_DRL;
    rg_frontier *walk = rg_frontier_new(scratch, &drl);
    size_t batch = (size_t)rg_confirmation_margin(&s->run->field->domain) - 1;
    rg_monomials shifts = next_shifts(s, t, scratch, walk, batch, true);
    bool fails = false;
    while (!fails && shifts.count > 0) {
        fails = fails_among(s, t, scratch, &shifts);
        batch *= 2;
        shifts = next_shifts(s, t, scratch, walk, fails ? 0 : batch, false);
    }
    rg_pool_free(scratch);
    return fails;
}

/* A far shift would do as a row, but would leave the terms between it and the staircase unseen, and
 * those are where the sequence turns. So each exponent comes down to the least that still fails. */
static void lower_failing_shift(const search *s, trial *t, rg_pool *pool) {
    int n = s->run->dimension;
    rg_monomial shift;
    for (int k = 0; k < n; k++) {
        rg_monomial_set(shift, t->failing_shift, n);
        rg_exponent top = shift[k];
        shift[k] = 0;
        for (bool fails = false; !fails;) {
            rg_monomials batch = {0};
            for (rg_exponent last = rg_min(top, 2 * shift[k] + 1); shift[k] <= last; shift[k]++) {
                rg_monomials_push(pool, &batch, shift, n);
            }
            fails = fails_among(s, t, pool, &batch);
        }
    }
}

static bool fails_on_terms_at_hand(const search *s, trial *t, const rg_mpoly *relation) {
    const rg_guess_run *run = s->run;
    rg_pool *scratch = rg_pool_new(s->pool);
    rg_checker *checker = rg_checker_new(scratch, run->source, run->order);
    rg_scan scan = rg_check(scratch, checker, run->sequence, run->field, relation);
    bool fails = scan.fails_at && fails_at(s, t, scan.fails_at);
    if (fails) {
        lower_failing_shift(s, t, scratch);
    }
    rg_pool_free(scratch);
    return fails;
}

static void join(search *s, const trial *t, const rg_exponent *candidate) {
    const rg_field *field = s->run->field;
    size_t size = s->staircase->list.count;
    RG_SCALAR(field, inverse);
    rg_inv(field, inverse, t->value);
    rg_vec_scale(field, t->polynomial, inverse, t->polynomial, size + 1);
    s->pivots = rg_reserve(s->pool, s->pivots, size + 1, sizeof *s->pivots);
    s->pivots[size] = (pivot){t->polynomial, t->terms};
    rg_monoset_add(s->rows, t->failing_shift);
    rg_frontier_accept(s->frontier, candidate);
    s->ahead.streak++;
    rg_auto_note_growth(s->run, s->staircase, t->failing_shift, t->value);
}

static void visit(search *s, const rg_exponent *candidate) {
    rg_guess_run *run = s->run;
    size_t size = s->staircase->list.count;
    rg_pool *scratch = rg_pool_new(s->pool);
    trial t = {.columns = rg_monoset_from(scratch, &s->staircase->list, run->dimension),
               .polynomial = rg_vec_new(s->pool, run->field, size + 1),
               .terms = rg_vec_new(s->pool, run->field, size + 1),
               .value = rg_vec_new(scratch, run->field, 1)};
    rg_monoset_add(t.columns, candidate);
    rg_look_ahead(&s->ahead, candidate);
    solve(s, &t, candidate);
    bool fails = fails_at(s, &t, candidate) || fails_nearby(s, &t);
    if (!fails) {
        rg_mpoly relation = rg_mpoly_from_terms(run->pool, rg_guess_ring(run),
                                                t.columns->list.exponents, t.polynomial, size + 1);
        fails = fails_on_terms_at_hand(s, &t, &relation);
        if (!fails) {
            rg_monomials_push(s->pool, &s->leads, candidate, run->dimension);
            rg_auto_emit(run, relation);
            s->ahead.streak = 0;
        }
    }
    if (fails) {
        join(s, &t, candidate);
    }
    rg_pool_free(scratch);
}

void rg_auto_oracle(rg_guess_run *run) {
    int n = run->dimension;
    search s = {.run = run, .pool = rg_pool_new(run->pool)};
    s.frontier = rg_frontier_new(s.pool, run->order);
    s.staircase = rg_frontier_staircase(s.frontier);
    s.rows = rg_monoset_new(s.pool, n);
    s.ahead = (rg_lookahead){run, s.staircase, s.rows, &s.leads, rg_monoset_new(s.pool, n), 0};
    for (rg_monomial candidate; rg_frontier_pop(s.frontier, candidate);) {
        visit(&s, candidate);
    }
    run->staircase = rg_monomials_copy(run->pool, &s.staircase->list, n);
    rg_pool_free(s.pool);
}
