/* Adaptive BMS: Algorithms 3 and 6 of Berthomieu and Faugere, JSC 2020, and LEX by its section 5.4.
 * It is BMS without the tests whose failure would make the staircase larger than a known bound d.
 *
 * Nearly all the monomials up to the stop may be skipped, so they are not walked. A shift can be
 * tested only while its divisors fit beside the staircase, and these shifts only become fewer. They
 * are listed in order, on demand, and each relation keeps a cursor on the list. The tests skipped
 * are the multiples that each leading monomial lived through, less the tests made. */
#include "core/guess/bms.h"
#include "core/guess/named.h"
#include "core/guess/support/extent.h"
#include "core/guess/support/multiples.h"

/* In all the shifts of a basis. Beyond it they are reported within the staircase only. */
#define MOST_CORNER_EXPONENTS ((size_t)1 << 21)
/* For a trace, so many shifts are listed even if they can only be skipped. */
#define MOST_TRACED_SHIFTS ((size_t)1 << 12)

static const rg_monomial ONE;

typedef struct {
    rg_monomial stop;
    bool ends_with_table; /* In LEX, a table has no largest monomial to take as the stop. */
} plan;

typedef struct {
    rg_bms_state bms;
    size_t bound;
    rg_multiples visited; /* The monomials up to the stop. */
    rg_frontier *frontier;
    const rg_monomials *shifts;
    fmpz *occasions; /* For a test, made or skipped; and a scratch number after it. */
} adaptive;

static uint64_t max_degree(size_t bound) {
    return rg_max(2 * bound, 1) - 1;
}

void rg_adaptive_bms_prepare(rg_guess_job *job) {
    const rg_guess_options *options = job->options;
    int n = job->order->dimension;
    if (!options->has_staircase_size) {
        rg_fail(RG_INVALID_REQUEST, "/options/staircase_size",
                "adaptive-bms needs an upper bound on the size of the staircase; set "
                "options.staircase_size, or use bms or auto");
    }
    if (options->staircase_size > RG_MAX_EXPONENT / 2) {
        rg_fail(RG_LIMIT_EXCEEDED, "/options/staircase_size", "staircase_size may be %u at most",
                RG_MAX_EXPONENT / 2);
    }
    plan *p = RG_NEW(job->pool, plan, 1);
    job->plan = p;
    bool is_table = !rg_source_is_oracle(job->source);
    if (options->stop) {
        rg_require_exponents(options->stop, n, "/options/stop");
        rg_monomial_set(p->stop, options->stop, n);
    } else if (is_table && rg_ordering_is_graded(job->order)) {
        rg_monomials held = rg_extent_to_stop(job, NULL, "/options/stop");
        rg_monomial_set(p->stop, rg_monomial_at(held.exponents, held.count - 1, n), n);
    } else {
        p->stop[rg_largest_variable(job->order)] = (rg_exponent)max_degree(options->staircase_size);
        p->ends_with_table = is_table;
    }
    fmpz *count = rg_integers_new(job->pool, 1);
    rg_multiples visited = {job->order, ONE, p->stop, max_degree(options->staircase_size)};
    rg_monomial far = {0};
    far[rg_smallest_variable(job->order)] = RG_MAX_EXPONENT;
    bool is_too_far = rg_ordering_is_graded(job->order) && rg_multiples_has(visited, far);
    if (is_too_far || !rg_multiples_count(visited, count)) {
        rg_fail(RG_LIMIT_EXCEEDED, "/options/stop",
                "too many monomials lie below the stop; set a lower options.stop, or use auto");
    }
    if (fmpz_cmp_ui(count, options->staircase_size) > 0) {
        fmpz_set_ui(count, options->staircase_size);
    }
    rg_require_budget(job, fmpz_get_d(count), "/options/staircase_size");
}

/* Takes from `room` the divisors of `a` outside the staircase that differ from it in the variables
 * from `first` on. It ends as soon as the room is negative. */
static void take_room(const rg_monoset *staircase, int64_t *room, rg_exponent *a, int first) {
    for (int k = first; k < staircase->dimension; k++) {
        rg_exponent top = a[k];
        while (a[k] > 0 && *room >= 0 && (a[k]--, !rg_monoset_has(staircase, a))) {
            --*room;
            take_room(staircase, room, a, k + 1);
        }
        a[k] = top;
    }
}

/* Whether the staircase, if `shift` is new to it, stays within the bound after taking in the
 * divisors of `shift` and `others` more monomials. */
static bool fits(const adaptive *state, const rg_exponent *shift, size_t others) {
    const rg_monoset *staircase = state->bms.staircase;
    int64_t room = (int64_t)state->bound - (int64_t)(staircase->list.count + others);
    double divisors = 1;
    for (int k = 0; k < staircase->dimension; k++) {
        divisors *= shift[k] + 1.0;
    }
    if (divisors <= (double)room || rg_monoset_has(staircase, shift)) {
        return true;
    }
    rg_monomial divisor;
    rg_monomial_set(divisor, shift, staircase->dimension);
    room--;
    take_room(staircase, &room, divisor, 0);
    return room >= 0;
}

static bool is_tested(const adaptive *state, const rg_bms_relation *g, const rg_exponent *shift) {
    return fits(state, shift, !rg_monomial_divides(g->lead, shift, state->bms.run->dimension));
}

/* The shift at a position of the list, or NULL past its end. It moves when the list grows. */
static const rg_exponent *shift_at(adaptive *state, size_t position) {
    const rg_guess_run *run = state->bms.run;
    rg_monomial shift;
    while (position >= state->shifts->count) {
        if (!rg_frontier_pop(state->frontier, shift)) {
            return NULL;
        }
        bool is_shown = rg_is_tracing(run) && state->shifts->count < MOST_TRACED_SHIFTS;
        if (rg_multiples_has(state->visited, shift) && (is_shown || fits(state, shift, 0))) {
            rg_frontier_accept(state->frontier, shift);
        }
    }
    return rg_monomial_at(state->shifts->exponents, position, run->dimension);
}

/* Sets m to g's first multiple to visit from `cursor` on, and moves the cursor there. */
static bool find_visit(adaptive *state, rg_exponent *m, const rg_bms_relation *g, size_t *cursor) {
    const rg_guess_run *run = state->bms.run;
    for (const rg_exponent *shift; (shift = shift_at(state, *cursor)) != NULL; ++*cursor) {
        rg_monomial_mul(m, shift, g->lead, run->dimension);
        if (rg_multiples_has(state->visited, m)) {
            return true;
        }
        if (rg_compare(run->order, m, state->visited.stop) > 0) {
            break;
        }
    }
    return false;
}

static bool next_monomial(adaptive *state, rg_exponent *m) {
    const rg_guess_run *run = state->bms.run;
    bool is_found = false;
    rg_monomial visit;
    for (size_t i = 0; i < state->bms.relation_count; i++) {
        rg_bms_relation *g = &state->bms.relations[i];
        if (find_visit(state, visit, g, &g->cursor) &&
            (!is_found || rg_compare(run->order, visit, m) < 0)) {
            rg_monomial_set(m, visit, run->dimension);
            is_found = true;
        }
    }
    return is_found;
}

/* The shift of g at m, if g's cursor is there; else NULL. */
static const rg_exponent *shift_due(adaptive *state, const rg_bms_relation *g,
                                    const rg_exponent *m) {
    int n = state->bms.run->dimension;
    const rg_exponent *shift = shift_at(state, g->cursor);
    for (int k = 0; shift && k < n; k++) {
        if (shift[k] + g->lead[k] != m[k]) {
            return NULL;
        }
    }
    return shift;
}

/* Sets a new relation's cursor to its first multiple above m. */
static void place_cursor(adaptive *state, rg_bms_relation *g, const rg_exponent *m) {
    rg_multiples passed = {state->visited.order, g->lead, m, UINT64_MAX};
    size_t listed = state->shifts->count;
    while (g->cursor < listed) {
        size_t middle = g->cursor + (listed - g->cursor) / 2;
        if (rg_multiples_has(passed, shift_at(state, middle))) {
            g->cursor = middle + 1;
        } else {
            listed = middle;
        }
    }
    for (const rg_exponent *s; (s = shift_at(state, g->cursor)) && rg_multiples_has(passed, s);) {
        g->cursor++;
    }
}

/* Adds or takes away the number of multiples of `lead` up to m. */
static void count_occasions(adaptive *state, int sign, const rg_exponent *lead,
                            const rg_exponent *m) {
    rg_multiples multiples = {state->visited.order, lead, m, state->visited.max_degree};
    rg_multiples_count(multiples, state->occasions + 1);
    fmpz_addmul_si(state->occasions, state->occasions + 1, sign);
}

static void follow_border(adaptive *state, const rg_exponent *m) {
    const rg_bms_state *bms = &state->bms;
    for (size_t i = 0; i < bms->retired.count; i++) {
        count_occasions(state, 1, rg_monomial_at(bms->retired.exponents, i, bms->run->dimension),
                        m);
    }
    for (size_t i = 0; i < bms->relation_count; i++) {
        if (bms->relations[i].is_new) {
            count_occasions(state, -1, bms->relations[i].lead, m);
            place_cursor(state, &bms->relations[i], m);
        }
    }
}

/* No test is skipped at the first d monomials (Remark 11). If these are the powers of one variable,
 * none is skipped for as many more as the staircase has. */
static void list_unskipped(const adaptive *state, rg_monomials *wanted, const rg_exponent *m) {
    const rg_guess_run *run = state->bms.run;
    int n = run->dimension, last = rg_smallest_variable(run->order);
    bool is_line = n == 1 || run->order->kind == RG_LEX;
    size_t position = is_line ? m[last] : 0;
    if (rg_monomial_degree(m, n) != position) {
        return;
    }
    rg_monomial a;
    rg_monomial_set(a, m, n);
    for (; position < state->bound + state->bms.staircase->list.count &&
           rg_multiples_has(state->visited, a);
         position++) {
        rg_monomials_push(run->pool, wanted, a, n);
        if (is_line) {
            a[last]++;
        } else {
            rg_ordering_next(run->order, a);
        }
    }
}

/* The staircase stays as it is until a test is made at a shift outside it. So every test up to that
 * one is known now, and each reads the term at its own monomial. */
static void list_until_growth(adaptive *state, rg_monomials *wanted) {
    const rg_bms_state *bms = &state->bms;
    const rg_guess_run *run = bms->run;
    rg_monomial horizon, m;
    rg_monomial_set(horizon, state->visited.stop, run->dimension);
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < bms->relation_count; i++) {
            const rg_bms_relation *g = &bms->relations[i];
            for (size_t at = g->cursor;
                 find_visit(state, m, g, &at) && rg_compare(run->order, m, horizon) <= 0; at++) {
                if (!is_tested(state, g, shift_at(state, at))) {
                    continue;
                }
                if (pass == 1) {
                    rg_monomials_push(run->pool, wanted, m, run->dimension);
                } else if (!rg_monoset_has(bms->staircase, shift_at(state, at))) {
                    rg_monomial_set(horizon, m, run->dimension);
                }
            }
        }
    }
}

/* Asks an oracle for the term at m, and with it for those that are certain to be read later. */
static void fetch_ahead(adaptive *state, const rg_exponent *m) {
    const rg_guess_run *run = state->bms.run;
    if (rg_source_is_oracle(run->source) && rg_source_find(run->source, m) == RG_ABSENT) {
        rg_monomials wanted = {0};
        list_unskipped(state, &wanted, m);
        list_until_growth(state, &wanted);
        rg_source_fetch(run->source, &wanted);
        rg_release(wanted.exponents);
    }
}

static bool has_terms_for(adaptive *state, const rg_exponent *m) {
    for (size_t i = 0; i < state->bms.relation_count; i++) {
        const rg_bms_relation *g = &state->bms.relations[i];
        const rg_exponent *shift = shift_due(state, g, m);
        if (shift && is_tested(state, g, shift) &&
            !rg_bracket_is_possible(state->bms.brackets, shift, g->polynomial)) {
            return false;
        }
    }
    return true;
}

static void visit(adaptive *state, const rg_exponent *m) {
    rg_bms_state *bms = &state->bms;
    for (size_t i = 0; i < bms->relation_count; i++) {
        rg_bms_relation *g = &bms->relations[i];
        const rg_exponent *shift = shift_due(state, g, m);
        if (!shift) {
            continue;
        }
        if (is_tested(state, g, shift)) {
            fetch_ahead(state, m);
            rg_bms_test(bms, g, m);
        } else {
            rg_trace_dense(bms->support, (rg_event){.kind = "skip", .monomial = m, .shift = shift},
                           g->polynomial);
        }
        g->cursor++;
    }
    if (rg_bms_update(bms, m)) {
        follow_border(state, m);
    }
}

static rg_shift shift_of(const adaptive *state, const rg_bms_relation *g) {
    const rg_guess_run *run = state->bms.run;
    rg_multiples shifts = state->visited;
    shifts.lead = g->lead;
    rg_shift shift;
    size_t most = MOST_CORNER_EXPONENTS / ((size_t)run->dimension * state->bms.relation_count);
    if (rg_multiples_shift(run->pool, &shift, shifts, rg_max(most, 1))) {
        return shift;
    }
    if (run->context) {
        rg_warn(run->context, "a relation has too many shifts to describe, so only those in the "
                              "staircase are given; a lower options.stop gives them all");
    }
    rg_monomials within = {0};
    for (size_t i = 0; i < state->bms.staircase->list.count; i++) {
        const rg_exponent *s = rg_monoset_at(state->bms.staircase, i);
        if (rg_multiples_has(shifts, s)) {
            rg_monomials_push(run->pool, &within, s, run->dimension);
        }
    }
    return rg_shift_of(run->pool, &within, run->dimension);
}

static void finish(adaptive *state) {
    rg_bms_state *bms = &state->bms;
    rg_guess_run *run = bms->run;
    for (size_t i = 0; i < bms->relation_count; i++) {
        count_occasions(state, 1, bms->relations[i].lead, state->visited.stop);
        rg_bms_emit(bms, &bms->relations[i], shift_of(state, &bms->relations[i]));
    }
    fmpz_sub_ui(state->occasions, state->occasions, run->relation_tests);
    run->skipped_tests = fmpz_fits_si(state->occasions) ? fmpz_get_ui(state->occasions) : INT64_MAX;
    if (run->context && run->staircase.count > state->bound) {
        rg_warn(run->context,
                "the staircase has %zu monomials, so staircase_size is no upper bound, and tests "
                "were skipped that may fail",
                run->staircase.count);
    }
}

void rg_adaptive_bms(rg_guess_run *run) {
    const plan *p = run->plan;
    size_t bound = run->options->staircase_size;
    adaptive state = {.bms = rg_bms_start(run, &(rg_monomials){0}),
                      .bound = bound,
                      .visited = {run->order, ONE, p->stop, max_degree(bound)},
                      .frontier = rg_frontier_new(run->pool, run->order),
                      .occasions = rg_integers_new(run->pool, 2)};
    state.shifts = &rg_frontier_staircase(state.frontier)->list;
    rg_monomial m, last_tested = {0};
    while (next_monomial(&state, m)) {
        uint64_t tests = run->relation_tests;
        if (p->ends_with_table && tests > 0 && !has_terms_for(&state, m)) {
            state.visited.stop = last_tested;
            if (run->context) {
                rg_warn(run->context,
                        "the table lacks a term for the tests at %s, so the stop is %s",
                        rg_monomial_text(run->pool, m, run->dimension),
                        rg_monomial_text(run->pool, last_tested, run->dimension));
            }
            break;
        }
        visit(&state, m);
        if (run->relation_tests > tests) {
            rg_monomial_set(last_tested, m, run->dimension);
        }
    }
    finish(&state);
}
