/* The general method for a table of any shape. It takes the candidates in increasing order, as FGLM
 * does, and looks for the polynomial led by each whose first failing shift comes last. If there is
 * a failing shift, the candidate joins the staircase and that shift becomes a pivot; if not, the
 * polynomial is a relation. A candidate that the table cannot decide is passed over, which leaves
 * the staircase open.
 *
 * A first failing shift lies in the true staircase, so a table that holds S * (S + LM(G)) gives the
 * true basis. And a variable times the polynomial of the candidate's parent is already zero at all
 * but the last few rows, so a candidate costs a window of the matrix, not the whole of it. */
#include "core/guess/auto/border.h"
#include "core/guess/auto/layers.h"
#include "core/guess/auto/pivots.h"

/* After passing this many rows a polynomial is likely a relation, and goes to the faster check. */
enum { PATIENCE = 256 };
/* Once a staircase this large is open, a relation with no spare equation is only a solved system,
 * which over Q takes long to lift. */
enum { LARGE_STAIRCASE = 256 };

/* What a staircase monomial's polynomial was when it joined. */
typedef struct {
    rg_upoly tail;
    size_t failing_row; /* It is zero at the rows before this one that it could use, */
    size_t first_gap;   /* and at every row before this one. */
} member;

typedef struct {
    rg_guess_run *run;
    rg_pool *pool;
    rg_checker *checker;
    rg_frontier *frontier;
    const rg_monoset *staircase;
    member *members;
    rg_rows *rows;
    rg_pivots *pivots;
    rg_border *border;
    rg_layers layers;
    size_t visited; /* Candidates so far. */
    bool is_open;   /* One has been passed over. */
} echelon;

static size_t floor_of(const rg_layers *layers) {
    return layers->size - layers->duals.rows;
}

static void take_head_start(echelon *e) {
    const rg_field *field = e->run->field;
    const rg_layers *layers = &e->layers;
    e->members = RG_NEW(e->pool, member, layers->size);
    rg_monomial candidate;
    for (; e->visited < layers->size && rg_frontier_pop(e->frontier, candidate); e->visited++) {
        rg_frontier_accept(e->frontier, candidate);
    }
    for (size_t i = 0; i < layers->duals.rows; i++) {
        rg_upoly dual = {rg_matrix_at(field, layers->duals, i, 0), layers->size};
        rg_pivots_add(e->pivots, floor_of(layers) + i, dual, field->one);
    }
}

/* While the product stays in the staircase, a row that the candidate can use is, times the
 * variable, one that the parent could use. Otherwise only the parent's rows before its first gap
 * count. */
static bool start_from(const echelon *e, rg_reduction *f, const member *parent, int variable) {
    if (!rg_border_multiply(e->border, f->polynomial.coefficients, variable, parent->tail)) {
        return false;
    }
    f->row = rg_rows_first_reaching(e->rows, parent->failing_row, variable);
    if (parent->first_gap < parent->failing_row) {
        size_t sure = rg_rows_first_reaching(e->rows, parent->first_gap, variable);
        if (rg_border_is_crossed(e->border, variable, parent->tail.length)) {
            f->row = sure;
        } else {
            f->first_gap = sure;
        }
    }
    return true;
}

/* Sets the tail, and the row to start at, from what is already known. Returns false if it cannot.
 */
static bool start_ahead(const echelon *e, rg_reduction *f) {
    const rg_guess_run *run = e->run;
    const rg_layers *layers = &e->layers;
    if (e->visited - layers->size < layers->tails.rows) {
        rg_vec_copy(run->field, f->polynomial.coefficients,
                    rg_matrix_at(run->field, layers->tails, e->visited - layers->size, 0),
                    layers->size);
        f->row = layers->size;
        return true;
    }
    /* The smallest variable gives the latest parent, and so the narrowest window. */
    for (int k = run->dimension - 1; k >= 0; k--) {
        int variable = run->order->ranking[k];
        if (f->candidate[variable] > 0) {
            rg_monomial below;
            rg_monomial_set(below, f->candidate, run->dimension);
            below[variable]--;
            return start_from(e, f, &e->members[rg_monoset_find(e->staircase, below)], variable);
        }
    }
    return false;
}

typedef enum { JOINS, LEADS, UNDECIDED, UNTESTED } outcome;

static outcome check(const echelon *e, const rg_mpoly *relation) {
    rg_pool *scratch = rg_pool_new(e->pool);
    rg_scan scan = rg_check(scratch, e->checker, e->run->sequence, e->run->field, relation);
    size_t size = e->staircase->list.count;
    bool is_idle = e->is_open && size > LARGE_STAIRCASE && scan.count <= size;
    outcome fate = scan.fails_at ? UNDECIDED : is_idle ? UNTESTED : LEADS;
    rg_pool_free(scratch);
    return fate;
}

static outcome settle(const echelon *e, rg_reduction *f, rg_mpoly *relation) {
    rg_guess_run *run = e->run;
    size_t size = e->staircase->list.count;
    rg_set(run->field, rg_at(run->field, f->polynomial.coefficients, size), run->field->one);
    for (size_t patience = PATIENCE;; patience = SIZE_MAX) {
        rg_reduction_end end = rg_pivots_reduce(e->pivots, f, patience);
        if (end == RG_FAILS) {
            return JOINS;
        }
        *relation =
            rg_mpoly_from_tail(run->pool, rg_guess_ring(run), f->candidate,
                               e->staircase->list.exponents, f->polynomial.coefficients, size);
        /* Where the table is all the monomials up to one, the rows are all the shifts at hand. */
        bool is_checked = end == RG_PASSES_ALL && e->checker->segment == e->checker->count;
        outcome fate = is_checked ? LEADS : check(e, relation);
        if (fate != UNDECIDED || end == RG_PASSES_ALL) {
            return fate;
        }
    }
}

/* Starting ahead trusts the relations at shifts where the table may not have tested them, so a
 * candidate that it leaves undecided gets a second try from the first row. */
static outcome decide(const echelon *e, rg_reduction *f, rg_mpoly *relation) {
    outcome fate = start_ahead(e, f) ? settle(e, f, relation) : UNDECIDED;
    if (fate == UNDECIDED && e->layers.size == 0) {
        rg_vec_zero(e->run->field, f->polynomial.coefficients, f->polynomial.length);
        f->row = 0;
        fate = settle(e, f, relation);
    }
    return fate;
}

static void visit(echelon *e, const rg_exponent *candidate) {
    const rg_field *field = e->run->field;
    size_t size = e->staircase->list.count;
    RG_SCALAR(field, value);
    rg_reduction f = {
        {rg_vec_new(e->pool, field, size + 1), size + 1}, candidate, 0, value, SIZE_MAX};
    rg_upoly tail = {f.polynomial.coefficients, size};
    rg_mpoly relation;
    outcome fate =
        rg_pivots_adapt(e->pivots, candidate, size) ? decide(e, &f, &relation) : UNDECIDED;
    if (fate == JOINS && rg_pivots_may_keep(e->pivots, e->staircase)) {
        rg_pivots_keep(e->pivots);
        rg_pivots_add(e->pivots, f.row, f.polynomial, value);
        e->members = rg_reserve(e->pool, e->members, size + 1, sizeof *e->members);
        e->members[size] = (member){tail, f.row, f.first_gap};
        rg_frontier_accept(e->frontier, candidate);
        rg_auto_note_growth(e->run, e->staircase, rg_rows_shift(e->rows, f.row), value);
        return;
    }
    if (fate == LEADS) {
        rg_border_add_relation(e->border, candidate, tail);
        rg_auto_emit(e->run, relation);
    } else {
        e->is_open = true;
        rg_trace_event(e->run, (rg_event){.kind = "skip", .monomial = candidate});
    }
    rg_pivots_undo(e->pivots);
    rg_release(f.polynomial.coefficients);
}

void rg_auto_echelon(rg_guess_run *run, rg_checker *checker, uint64_t degree_cap) {
    int n = run->dimension;
    echelon e = {.run = run, .pool = rg_pool_new(run->pool), .checker = checker};
    e.frontier = rg_frontier_new(e.pool, run->order);
    e.staircase = rg_frontier_staircase(e.frontier);
    e.layers = rg_layers_find(e.pool, run, checker);
    e.rows = rg_rows_new(e.pool, run, checker, e.staircase);
    e.pivots = rg_pivots_new(e.pool, run, checker, e.rows, floor_of(&e.layers));
    e.border = rg_border_new(e.pool, run->field, e.staircase);
    take_head_start(&e);
    for (rg_monomial candidate; rg_frontier_pop(e.frontier, candidate); e.visited++) {
        if (rg_monomial_degree(candidate, n) <= degree_cap) {
            visit(&e, candidate);
        }
    }
    run->staircase = rg_monomials_copy(run->pool, &e.staircase->list, n);
    rg_pool_free(e.pool);
}
