/* Adaptive Polynomial Scalar-FGLM, from section 5 of Berthomieu and Faugere, ISSAC 2018. It takes
 * the walk of Adaptive Scalar-FGLM, with divisions of pairs [F, C] in place of linear algebra.
 *
 * Each monomial s of the staircase S has a pair with LM(C) = s whose F has a term for s and none
 * for the monomials of S before it. A candidate's pair is made from those of its divisors, reduced
 * by the relations until the tail of C lies in S, and divided by the pairs of S. The terms of F for
 * other monomials are carried along and never looked at. If the candidate's own term remains it
 * joins S; otherwise C is a relation.
 *
 * Reducing by a multiple of a relation uses that multiple's reduced pair, which is made once. */
#include "core/guess/named.h"
#include "core/guess/support/mirror.h"
#include "core/guess/support/pairs.h"
#include "core/guess/support/walk.h"

typedef struct {
    rg_pair pair; /* Its leading term is the last of `c`. */
    size_t place; /* Of its own term in F. */
    rg_elt *inverse;
} step;

typedef struct {
    rg_guess_run *run;
    rg_walk walk;
    rg_mirror *mirror;
    step *steps;        /* One for each monomial of S. */
    rg_monoset *border; /* The leading monomials of the relations, and of their multiples so far. */
    rg_pair *reducers;  /* One for each of those. */
} state;

static rg_mpoly polynomial_of(rg_pool *pool, const state *s, const rg_pair *r) {
    const rg_exponent *staircase = s->walk.staircase->list.exponents;
    return r->lead ? rg_mpoly_from_tail(pool, rg_guess_ring(s->run), r->lead, staircase, r->c,
                                        r->length)
                   : rg_mpoly_from_terms(pool, rg_guess_ring(s->run), staircase, r->c, r->length);
}

static void trace_pair(const state *s, rg_event event, const rg_pair *r) {
    if (rg_is_tracing(s->run)) {
        rg_pool *scratch = rg_pool_new(s->run->pool);
        rg_mpoly c = polynomial_of(scratch, s, r);
        event.polynomial = &c;
        rg_trace_event(s->run, event);
        rg_pool_free(scratch);
    }
}

static void subtract(state *s, rg_pair *r, const rg_elt *factor, rg_pair *divisor) {
    trace_pair(s, (rg_event){.kind = "divide", .monomial = r->lead, .value = factor}, divisor);
    rg_pair_submul(s->mirror, r, factor, divisor);
}

/* Cancels the term of F for one monomial of S, with that monomial's pair. */
static void divide_by(state *s, rg_pair *r, step *divisor) {
    const rg_field *field = s->run->field;
    const rg_elt *term = rg_at(field, r->f, divisor->place);
    if (!rg_is_zero(field, term)) {
        RG_SCALAR(field, factor);
        rg_mul(field, factor, term, divisor->inverse);
        subtract(s, r, factor, &divisor->pair);
    }
}

/* Sets `product` to a variable times the monomial of the i-th term of C's tail, unless that term is
 * zero or there is none. */
static bool tail_times(const state *s, rg_exponent *product, const rg_pair *r, size_t i,
                       int variable) {
    const rg_field *field = s->run->field;
    if (i + !r->lead >= r->length || rg_is_zero(field, rg_at(field, r->c, i))) {
        return false;
    }
    rg_monomial_set(product, rg_monoset_at(s->walk.staircase, i), s->run->dimension);
    product[variable]++;
    return true;
}

static rg_pair new_pair(const state *s, const rg_exponent *lead) {
    const rg_guess_run *run = s->run;
    size_t size = s->walk.staircase->list.count;
    return (rg_pair){.lead = rg_duplicate(run->pool, lead, (size_t)run->dimension, sizeof *lead),
                     .c = rg_vec_new(run->pool, run->field, size + 1),
                     .length = size};
}

/* A variable times `from`. The terms of C that leave S are left for reduce_by_relations. */
static rg_pair multiply(state *s, const rg_exponent *lead, int variable, rg_pair *from) {
    const rg_field *field = s->run->field;
    rg_pair r = new_pair(s, lead);
    rg_pair_shift_mirror(s->mirror, &r, variable, from);
    rg_monomial product;
    for (size_t i = 0; i < from->length; i++) {
        size_t position = tail_times(s, product, from, i, variable)
                              ? rg_monoset_find(s->walk.staircase, product)
                              : RG_ABSENT;
        if (position != RG_ABSENT) {
            rg_set(field, rg_at(field, r.c, position), rg_at(field, from->c, i));
        }
    }
    return r;
}

static void reduce_by_relations(state *s, rg_pair *r, int variable, const rg_pair *from) {
    rg_monomial product;
    for (size_t i = from->length; i-- > 0 && s->border->list.count > 0;) {
        size_t position = tail_times(s, product, from, i, variable)
                              ? rg_monoset_find(s->border, product)
                              : RG_ABSENT;
        if (position != RG_ABSENT) {
            subtract(s, r, rg_at(s->run->field, from->c, i), &s->reducers[position]);
        }
    }
}

/* Pushes the monomials of a variable times `from` that lack a reducer. Returns whether any does. */
static bool push_unreduced(const state *s, rg_monomials *stack, int variable, const rg_pair *from) {
    size_t before = stack->count;
    rg_monomial product;
    for (size_t i = from->length; i-- > 0 && s->border->list.count > 0;) {
        if (tail_times(s, product, from, i, variable) &&
            !rg_monoset_has(s->walk.staircase, product) && !rg_monoset_has(s->border, product)) {
            rg_monomials_push(s->run->pool, stack, product, s->run->dimension);
        }
    }
    return stack->count > before;
}

static void add_reducer(state *s, rg_pair r) {
    size_t position = rg_monoset_add(s->border, r.lead);
    s->reducers = rg_reserve(s->run->pool, s->reducers, position + 1, sizeof r);
    s->reducers[position] = r;
}

/* Makes the reducer of b from that of a quotient by a variable, or pushes what is missing first. */
static void try_reducer(state *s, rg_monomials *stack, const rg_exponent *b) {
    rg_monomial parent;
    rg_monomial_set(parent, b, s->run->dimension);
    int k = 0;
    while (b[k] == 0 || (parent[k]--, rg_monoset_has(s->walk.staircase, parent))) {
        parent[k] = b[k];
        k++;
    }
    size_t position = rg_monoset_find(s->border, parent);
    if (position == RG_ABSENT) {
        rg_monomials_push(s->run->pool, stack, parent, s->run->dimension);
    } else if (!push_unreduced(s, stack, k, &s->reducers[position])) {
        rg_pair r = multiply(s, b, k, &s->reducers[position]);
        reduce_by_relations(s, &r, k, &s->reducers[position]);
        add_reducer(s, r);
    }
}

static void make_reducers(state *s, int variable, const rg_pair *from) {
    int n = s->run->dimension;
    rg_monomials stack = {0};
    push_unreduced(s, &stack, variable, from);
    for (rg_monomial b; stack.count > 0;) {
        rg_monomial_set(b, rg_monomial_at(stack.exponents, stack.count - 1, n), n);
        if (rg_monoset_has(s->border, b)) {
            stack.count--;
        } else {
            try_reducer(s, &stack, b);
        }
    }
    rg_release(stack.exponents);
}

/* The smallest variable whose square divides t, else the smallest that does; -1 for t = 1. */
static int pick_variable(const rg_ordering *order, const rg_exponent *t) {
    for (rg_exponent power = 2; power > 0; power--) {
        for (int k = order->dimension; k-- > 0;) {
            if (t[order->ranking[k]] >= power) {
                return order->ranking[k];
            }
        }
    }
    return -1;
}

/* Dividing the pair of t/x^2 by that of t/x takes x times the latter against the former. The rest
 * of the quotient comes with the division by all the pairs of S. */
static rg_pair make_pair(state *s, const rg_exponent *t) {
    int x = pick_variable(s->run->order, t);
    if (x < 0) {
        rg_pair one = new_pair(s, t);
        rg_pair_widen(s->mirror, &one);
        return one;
    }
    rg_monomial divisor;
    rg_monomial_set(divisor, t, s->run->dimension);
    divisor[x]--;
    rg_pair *parent = &s->steps[rg_monoset_find(s->walk.staircase, divisor)].pair;
    make_reducers(s, x, parent);
    rg_pair r = multiply(s, t, x, parent);
    if (divisor[x]-- > 0) {
        divide_by(s, &r, &s->steps[rg_monoset_find(s->walk.staircase, divisor)]);
    }
    reduce_by_relations(s, &r, x, parent);
    return r;
}

static void widen_mirror(state *s, const rg_exponent *t) {
    const rg_guess_run *run = s->run;
    size_t size = s->walk.staircase->list.count;
    rg_elt *row = rg_vec_new(run->pool, run->field, size + 1);
    rg_walk_read(&s->walk, row);
    rg_monomial product;
    for (size_t i = 0; i < size + rg_walk_reads_square(&s->walk); i++) {
        rg_monomial_mul(product, t, i < size ? rg_monoset_at(s->walk.staircase, i) : t,
                        run->dimension);
        rg_mirror_add(s->mirror, product, rg_at(run->field, row, i));
    }
    rg_release(row);
}

static void join_staircase(state *s, rg_pair r, size_t place) {
    const rg_guess_run *run = s->run;
    const rg_elt *term = rg_at(run->field, r.f, place);
    trace_pair(s, (rg_event){.kind = "fail", .monomial = r.lead, .shift = r.lead, .value = term},
               &r);
    rg_walk_accept(&s->walk);
    rg_set(run->field, rg_at(run->field, r.c, r.length++), run->field->one);
    r.lead = NULL;
    s->steps = rg_reserve(run->pool, s->steps, r.length, sizeof *s->steps);
    s->steps[r.length - 1] = (step){r, place, rg_vec_new(run->pool, run->field, 1)};
    rg_inv(run->field, s->steps[r.length - 1].inverse, term);
}

void rg_adaptive_polynomial_scalar_fglm(rg_guess_run *run) {
    state s = {
        .run = run, .walk = rg_walk_new(run), .border = rg_monoset_new(run->pool, run->dimension)};
    s.mirror = rg_mirror_new(run, s.walk.staircase);
    const rg_monoset *terms = rg_mirror_terms(s.mirror);
    for (rg_monomial t; rg_walk_peek(&s.walk, t);) {
        widen_mirror(&s, t);
        rg_pair r = make_pair(&s, t);
        for (size_t i = 0; i < r.length; i++) {
            divide_by(&s, &r, &s.steps[i]);
        }
        rg_trace_mirror(run, (rg_event){.kind = "test", .monomial = t}, &terms->list, r.f,
                        r.widened);
        size_t place = rg_monoset_find(terms, t);
        if (!rg_walk_is_full(&s.walk) && !rg_is_zero(run->field, rg_at(run->field, r.f, place))) {
            join_staircase(&s, r, place);
        } else {
            rg_guess_conclude(run, polynomial_of(run->pool, &s, &r), rg_walk_pass(&s.walk));
            add_reducer(&s, r);
        }
    }
    rg_walk_finish(&s.walk);
}
