/* The border basis algorithm (AGBB) of Mourrain, ISSAC 2017: Gram-Schmidt for the pairing
 * <p, q> = [p * q], on the terms up to a degree.
 *
 * Each monomial of the staircase has a polynomial p and a partner monomial m, with <p, m> non-zero
 * and p orthogonal to the earlier partners. Each border monomial in turn is projected against them.
 * If the result pairs with an unused monomial, both are kept; otherwise it is a border relation.
 * Those that the least border monomials lead are a Groebner basis. */
#include "core/guess/named.h"
#include "core/guess/support/bracket.h"
#include "core/guess/support/extent.h"
#include "core/poly/heap.h"

typedef struct {
    uint64_t degree;
    rg_monomials terms; /* By increasing degree, whatever the weights. */
} plan;

void rg_border_basis_prepare(rg_guess_job *job) {
    if (!job->options->has_degree) {
        rg_require_table(job, "/options/degree");
    }
    rg_ordering by_degree = *job->order;
    by_degree.kind = by_degree.kind == RG_WEIGHTED ? RG_DRL : by_degree.kind;
    plan *p = RG_NEW(job->pool, plan, 1);
    p->degree = job->options->has_degree ? job->options->degree : rg_extent_degree_held(job);
    p->terms = rg_extent_to_degree(job, &by_degree, p->degree, "/options/degree");
    job->plan = p;
}

typedef struct {
    rg_dense polynomial;
    size_t partner;  /* Its position among the terms. */
    rg_elt *inverse; /* Of their pairing. */
} kept;

typedef struct {
    rg_guess_run *run;
    const plan *plan;
    rg_support support; /* Its layout is the staircase. */
    rg_brackets *brackets;
    kept *basis;
    uint64_t staircase_degree;
    bool *is_partner;
    rg_monoset *met; /* Every monomial that has been on the border. */
    rg_heap border;
} state;

/* A border monomial plus a tail in the staircase. */
typedef struct {
    const rg_exponent *lead;
    rg_dense tail;
    size_t reach; /* The terms for pairing it with that many monomials are known. */
} projection;

static const rg_exponent *monomial_at(const state *s, size_t position) {
    return rg_monomial_at(s->plan->terms.exponents, position, s->run->dimension);
}

static size_t reach_of(const state *s, const rg_exponent *lead) {
    int n = s->run->dimension;
    uint64_t degree = rg_max(s->staircase_degree, rg_monomial_degree(lead, n));
    size_t low = 0, high = s->plan->terms.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (degree + rg_monomial_degree(monomial_at(s, middle), n) <= s->plan->degree) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static rg_mpoly polynomial_of(rg_pool *pool, const state *s, const projection *p) {
    return rg_mpoly_from_tail(pool, rg_guess_ring(s->run), p->lead,
                              s->support.layout->set->list.exponents, p->tail.coefficients,
                              p->tail.length);
}

static void trace_projection(const state *s, rg_event event, const projection *p) {
    if (rg_is_tracing(s->run)) {
        rg_pool *scratch = rg_pool_new(s->run->pool);
        rg_mpoly polynomial = polynomial_of(scratch, s, p);
        event.monomial = p->lead;
        event.polynomial = &polynomial;
        rg_trace_event(s->run, event);
        rg_pool_free(scratch);
    }
}

/* Sets `out` to <p, m>, and returns whether it is non-zero. */
static bool pairs_with(const state *s, rg_elt *out, const projection *p, const rg_exponent *m) {
    const rg_field *field = s->run->field;
    RG_SCALAR(field, leading);
    rg_sequence_gather(s->run->sequence, leading, m, p->lead, 1);
    rg_bracket(s->brackets, out, m, p->tail);
    rg_add(field, out, out, leading);
    return !rg_is_zero(field, out);
}

/* A kept polynomial whose partner is out of reach is orthogonal to every monomial within reach. */
static projection project(const state *s, const rg_exponent *lead) {
    const rg_field *field = s->run->field;
    projection p = {lead, {0}, reach_of(s, lead)};
    RG_SCALAR(field, factor);
    for (size_t i = 0; i < s->support.layout->set->list.count; i++) {
        const kept *against = &s->basis[i];
        const rg_exponent *m = monomial_at(s, against->partner);
        if (against->partner < p.reach && pairs_with(s, factor, &p, m)) {
            rg_mul(field, factor, factor, against->inverse);
            rg_dense_submul(s->support, &p.tail, factor, NULL, against->polynomial);
            trace_projection(s, (rg_event){.kind = "update", .shift = m, .value = factor}, &p);
        }
    }
    return p;
}

/* The first unused monomial that pairs with p, and their pairing; or p->reach. */
static size_t find_partner(const state *s, rg_elt *value, const projection *p) {
    for (size_t position = 0; position < p->reach; position++) {
        if (s->is_partner[position]) {
            continue;
        }
        rg_event event = {.kind = "test", .shift = monomial_at(s, position), .value = value};
        bool is_found = pairs_with(s, value, p, event.shift);
        trace_projection(s, event, p);
        if (is_found) {
            event.kind = "fail";
            trace_projection(s, event, p);
            return position;
        }
    }
    return p->reach;
}

static void meet(state *s, const rg_exponent *a) {
    size_t count = s->met->list.count;
    if (rg_monoset_add(s->met, a) == count) {
        rg_heap_push(&s->border, count);
    }
}

static void keep(state *s, projection *p, size_t partner, const rg_elt *value) {
    const rg_guess_run *run = s->run;
    const rg_monomials *staircase = &s->support.layout->set->list;
    rg_dense_add_monomial(s->support, &p->tail, p->lead);
    s->basis = rg_reserve(run->pool, s->basis, staircase->count, sizeof *s->basis);
    kept *last = &s->basis[staircase->count - 1];
    *last = (kept){p->tail, partner, rg_vec_new(run->pool, run->field, 1)};
    rg_inv(run->field, last->inverse, value);
    s->is_partner[partner] = true;
    s->staircase_degree = rg_max(s->staircase_degree, rg_monomial_degree(p->lead, run->dimension));
    rg_trace_event(run,
                   (rg_event){.kind = "staircase", .monomial = p->lead, .staircase = staircase});
    rg_monomial child;
    rg_monomial_set(child, p->lead, run->dimension);
    for (int k = 0; k < run->dimension; k++) {
        child[k]++;
        meet(s, child);
        child[k]--;
    }
}

void rg_border_basis(rg_guess_run *run) {
    state s = {.run = run,
               .plan = run->plan,
               .support = rg_support_new(run),
               .met = rg_monoset_new(run->pool, run->dimension)};
    s.brackets = rg_brackets_new(s.support, &s.plan->terms);
    s.is_partner = RG_NEW(run->pool, bool, s.plan->terms.count);
    s.border = (rg_heap){.set = s.met, .order = run->order};
    const rg_monoset *staircase = s.support.layout->set;
    RG_SCALAR(run->field, value);
    rg_monomial lead = {0};
    for (meet(&s, lead); s.border.count > 0;) {
        rg_monomial_set(lead, rg_monoset_at(s.met, rg_heap_pop(&s.border)), run->dimension);
        projection p = project(&s, lead);
        size_t partner = find_partner(&s, value, &p);
        /* In a weighted order, a multiple of a leading monomial may reach further than that did,
         * and fail. It stays a relation, with the shifts before its failure. */
        bool is_least = rg_monoset_has_parents(staircase, lead);
        if (partner < p.reach && is_least) {
            keep(&s, &p, partner, value);
        } else {
            rg_monomials tested = {partner, s.plan->terms.exponents};
            rg_shift shift = rg_shift_of(run->pool, &tested, run->dimension);
            rg_guess_emit(run, &run->border_basis, polynomial_of(run->pool, &s, &p), shift);
            if (is_least) {
                rg_guess_conclude(run, polynomial_of(run->pool, &s, &p), shift);
            }
            rg_release(p.tail.coefficients);
        }
        rg_guess_report(run, staircase->list.count, run->basis.count);
    }
    run->staircase = staircase->list;
}
