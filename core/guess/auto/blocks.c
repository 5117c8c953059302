/* Let z be the smallest variable and g the least recurrence of the table's first line along z. If g
 * holds on every line, a line is an element of the ring K[z]/g (the numerator of its series), and
 * the block Hankel matrix shrinks to a small Hankel matrix over that ring, indexed by the monomials
 * free of z. Its LDL^T factorization goes through while each pivot is a unit or zero, in time
 * quasi-linear in the degree of g. */
#include "core/guess/auto/auto.h"

/* Shorter lines go to the general method. */
enum { LEAST_DEGREE = 32 };

typedef struct {
    rg_upoly *lower; /* Its row of L. */
    rg_upoly pivot_inverse;
} block;

typedef struct {
    rg_guess_run *run;
    rg_pool *pool;
    int variable; /* z */
    rg_upoly recurrence;
    size_t degree;
    const rg_modulus *ring;
    rg_monomials starts; /* The staircase's monomials free of z. */
    block *blocks;
} block_hankel;

static size_t line_length(const block_hankel *h, const rg_exponent *start, size_t most) {
    rg_monomial index;
    rg_monomial_set(index, start, h->run->dimension);
    while (index[h->variable] < most && rg_source_find(h->run->source, index) != RG_ABSENT) {
        index[h->variable]++;
    }
    return index[h->variable];
}

/* The line that starts at a * b, in the ring. Returns false if too few of its terms are known. */
static bool read_line(const block_hankel *h, rg_upoly *out, const rg_exponent *a,
                      const rg_exponent *b) {
    const rg_field *field = h->run->field;
    rg_monomial start;
    rg_monomial_mul(start, a, b, h->run->dimension);
    if (line_length(h, start, h->degree) < h->degree) {
        return false;
    }
    rg_upoly mirror = {rg_vec_new(h->pool, field, h->degree), h->degree};
    rg_sequence_line(h->run->sequence, mirror.coefficients, start, h->variable, h->degree);
    rg_vec_reverse(field, mirror.coefficients, mirror.coefficients, h->degree);
    *out = (rg_upoly){rg_vec_new(h->pool, field, h->degree), h->degree};
    rg_upoly_mul_range(field, out->coefficients, mirror, h->recurrence, h->degree, h->degree);
    rg_release(mirror.coefficients);
    return true;
}

/* `out` has the full length. */
static void subtract_product(const block_hankel *h, rg_upoly out, rg_upoly a, rg_upoly b) {
    rg_upoly product = rg_upoly_mulmod(h->pool, h->ring, a, b);
    rg_vec_sub(h->run->field, out.coefficients, out.coefficients, product.coefficients,
               product.length);
}

/* Solves L * column = (the lines at lead * starts), and sets lower = column / D. */
static bool eliminate(const block_hankel *h, rg_upoly *column, rg_upoly *lower,
                      const rg_exponent *lead) {
    for (size_t i = 0; i < h->starts.count; i++) {
        const rg_exponent *start = rg_monomial_at(h->starts.exponents, i, h->run->dimension);
        if (!read_line(h, &column[i], start, lead)) {
            return false;
        }
        for (size_t j = 0; j < i; j++) {
            subtract_product(h, column[i], h->blocks[i].lower[j], column[j]);
        }
        lower[i] = rg_upoly_mulmod(h->pool, h->ring, column[i], h->blocks[i].pivot_inverse);
    }
    return true;
}

static rg_monomials staircase_of(rg_pool *pool, const block_hankel *h) {
    int n = h->run->dimension;
    rg_monomials staircase = {h->starts.count * h->degree, NULL};
    staircase.exponents = rg_alloc_raw(pool, staircase.count, n * sizeof(rg_exponent));
    for (size_t i = 0; i < staircase.count; i++) {
        rg_exponent *a = rg_monomial_at(staircase.exponents, i, n);
        rg_monomial_set(a, rg_monomial_at(h->starts.exponents, i / h->degree, n), n);
        a[h->variable] = (rg_exponent)(i % h->degree);
    }
    return staircase;
}

/* Its tail solves L^T * tail = -lower. */
static rg_mpoly relation_for(const block_hankel *h, const rg_exponent *lead,
                             const rg_upoly *lower) {
    const rg_field *field = h->run->field;
    size_t count = h->starts.count, degree = h->degree;
    rg_elt *tail = rg_vec_new(h->pool, field, count * degree);
    for (size_t i = count; i-- > 0;) {
        rg_upoly part = {rg_at(field, tail, i * degree), degree};
        rg_vec_neg(field, part.coefficients, lower[i].coefficients, lower[i].length);
        for (size_t j = i + 1; j < count; j++) {
            subtract_product(h, part, h->blocks[j].lower[i],
                             (rg_upoly){rg_at(field, tail, j * degree), degree});
        }
    }
    rg_monomials staircase = staircase_of(h->pool, h);
    rg_mpoly relation = rg_mpoly_from_tail(h->run->pool, rg_guess_ring(h->run), lead,
                                           staircase.exponents, tail, staircase.count);
    rg_release(staircase.exponents);
    return relation;
}

typedef enum { JOINS, LEADS, UNDECIDED } outcome;

static outcome try_candidate(block_hankel *h, const rg_exponent *lead, rg_mpoly *relation) {
    const rg_field *field = h->run->field;
    size_t count = h->starts.count;
    rg_upoly *column = RG_NEW(h->pool, rg_upoly, count), *lower = RG_NEW(h->pool, rg_upoly, count);
    if (!eliminate(h, column, lower, lead)) {
        return UNDECIDED;
    }
    rg_upoly pivot = {0}; /* Without its line it counts as zero, and the check decides. */
    if (read_line(h, &pivot, lead, lead)) {
        for (size_t i = 0; i < count; i++) {
            subtract_product(h, pivot, lower[i], column[i]);
        }
    }
    if (rg_vec_trimmed(field, pivot.coefficients, pivot.length) == 0) {
        *relation = relation_for(h, lead, lower);
        return LEADS;
    }
    h->blocks = rg_reserve(h->pool, h->blocks, count + 1, sizeof *h->blocks);
    h->blocks[count].lower = lower;
    if (!rg_upoly_invmod(h->pool, field, &h->blocks[count].pivot_inverse, pivot, h->recurrence)) {
        return UNDECIDED;
    }
    rg_monomials_push(h->pool, &h->starts, lead, h->run->dimension);
    return JOINS;
}

static bool find_recurrence(block_hankel *h) {
    const rg_field *field = h->run->field;
    const rg_monomial one = {0};
    size_t length = line_length(h, one, RG_MAX_EXPONENT);
    if (length < 2 * LEAST_DEGREE) {
        return false;
    }
    rg_elt *terms = rg_vec_new(h->pool, field, length);
    rg_sequence_line(h->run->sequence, terms, NULL, h->variable, length);
    h->recurrence = rg_minimal_polynomial(h->pool, field, terms, length);
    h->degree = h->recurrence.length - 1;
    return h->degree >= LEAST_DEGREE && 2 * h->degree <= length;
}

/* Fills `trial`, a copy of the run. */
static bool factor(block_hankel *h, rg_guess_run *trial, rg_checker *checker) {
    rg_frontier *frontier = rg_frontier_new(h->pool, trial->order);
    h->ring = rg_modulus_new(h->pool, trial->field, h->recurrence);
    rg_monomial lead;
    while (rg_frontier_pop(frontier, lead)) {
        rg_mpoly relation;
        outcome fate = LEADS;
        if (lead[h->variable] > 0) {
            relation = rg_mpoly_from_dense(trial->pool, trial->field, trial->dimension, h->variable,
                                           h->recurrence.coefficients, h->recurrence.length);
        } else {
            fate = try_candidate(h, lead, &relation);
        }
        if (fate == JOINS) {
            rg_frontier_accept(frontier, lead);
        } else if (fate == LEADS && rg_holds(checker, trial->sequence, trial->field, &relation)) {
            rg_guess_emit(trial, &trial->basis, relation, (rg_shift){0});
        } else {
            return false;
        }
        rg_guess_report(trial, h->starts.count * h->degree, trial->basis.count);
    }
    return true;
}

bool rg_auto_blocks(rg_guess_run *run, rg_checker *checker) {
    rg_guess_run trial = *run;
    block_hankel h = {run, rg_pool_new(run->pool),
                      .variable = run->order->ranking[run->dimension - 1]};
    bool has_worked = find_recurrence(&h) && factor(&h, &trial, checker);
    if (has_worked) {
        run->staircase = staircase_of(run->pool, &h);
        for (size_t i = 0; i < trial.basis.count; i++) {
            rg_auto_emit(run, trial.basis.relations[i].polynomial);
        }
    }
    rg_pool_free(h.pool);
    return has_worked;
}
