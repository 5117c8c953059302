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
    size_t relation_count;
    rg_mpoly *relations;
} block_hankel;

static void add_relation(block_hankel *h, rg_mpoly relation) {
    h->relations = rg_reserve(h->pool, h->relations, h->relation_count + 1, sizeof relation);
    h->relations[h->relation_count++] = relation;
}

/* Asks an oracle, in one batch, for the first terms of the lines at `lead` times each start, and
 * of the line at its square. */
static void fetch_lines(const block_hankel *h, const rg_exponent *lead, size_t length,
                        size_t length_at_square) {
    int n = h->run->dimension;
    rg_monomials indices = {0};
    rg_monomial index;
    for (size_t i = 0; rg_source_is_oracle(h->run->source) && i <= h->starts.count; i++) {
        bool is_square = i == h->starts.count;
        rg_monomial_mul(index, lead, is_square ? lead : rg_monomial_at(h->starts.exponents, i, n),
                        n);
        for (; index[h->variable] < (is_square ? length_at_square : length); index[h->variable]++) {
            rg_monomials_push(h->pool, &indices, index, n);
        }
    }
    rg_source_fetch(h->run->source, &indices);
    rg_release(indices.exponents);
}

/* The line that starts at a * b, in the ring. Returns false if too few of its terms are known. */
static bool read_line(const block_hankel *h, rg_upoly *out, const rg_exponent *a,
                      const rg_exponent *b) {
    const rg_field *field = h->run->field;
    rg_monomial start;
    rg_monomial_mul(start, a, b, h->run->dimension);
    if (rg_auto_line_length(h->run->source, start, h->variable, h->degree) < h->degree) {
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
    rg_mpoly relation = rg_mpoly_from_tail(h->pool, rg_guess_ring(h->run), lead,
                                           staircase.exponents, tail, staircase.count);
    rg_release(staircase.exponents);
    rg_release(tail);
    return relation;
}

/* Tests the relation at the first few shifts along the line of its own leading monomial. */
static bool fails_on_own_line(const block_hankel *h, const rg_mpoly *relation, size_t tests) {
    const rg_guess_run *run = h->run;
    rg_elt *terms = rg_vec_new(h->pool, run->field, relation->length);
    rg_monomial shift;
    rg_monomial_set(shift, relation->exponents, run->dimension);
    bool fails = false;
    for (; !fails && shift[h->variable] < tests; shift[h->variable]++) {
        rg_sequence_gather(run->sequence, terms, shift, relation->exponents, relation->length);
        rg_vec_dot(run->field, terms, terms, relation->coefficients, relation->length);
        fails = !rg_is_zero(run->field, terms);
    }
    rg_release(terms);
    return fails;
}

/* Returns false if the pivot is neither zero nor a unit, or a line is too short. */
static bool visit(block_hankel *h, rg_frontier *frontier, const rg_exponent *lead) {
    const rg_field *field = h->run->field;
    size_t count = h->starts.count, tests = (size_t)rg_confirmation_margin(&field->domain);
    rg_upoly *column = RG_NEW(h->pool, rg_upoly, count), *lower = RG_NEW(h->pool, rg_upoly, count);
    fetch_lines(h, lead, h->degree + tests, count > 0 ? tests : 0);
    if (!eliminate(h, column, lower, lead)) {
        return false;
    }
    /* The pivot's line is not paid for unless a few terms of it show that the pivot is not zero. */
    rg_mpoly relation = {0};
    if (rg_source_is_oracle(h->run->source)) {
        relation = relation_for(h, lead, lower);
        if (fails_on_own_line(h, &relation, tests)) {
            fetch_lines(h, lead, 2 * h->degree, 2 * h->degree);
        }
    }
    rg_upoly pivot = {0}; /* Without its line it counts as zero, and the check decides. */
    if (read_line(h, &pivot, lead, lead)) {
        for (size_t i = 0; i < count; i++) {
            subtract_product(h, pivot, lower[i], column[i]);
        }
    }
    if (count > 0 && rg_vec_trimmed(field, pivot.coefficients, pivot.length) == 0) {
        add_relation(h, relation.length > 0 ? relation : relation_for(h, lead, lower));
        return true;
    }
    h->blocks = rg_reserve(h->pool, h->blocks, count + 1, sizeof *h->blocks);
    h->blocks[count].lower = lower;
    rg_monomials_push(h->pool, &h->starts, lead, h->run->dimension);
    rg_frontier_accept(frontier, lead);
    return rg_upoly_invmod(h->pool, field, &h->blocks[count].pivot_inverse, pivot, h->recurrence);
}

static bool factor(block_hankel *h) {
    const rg_guess_run *run = h->run;
    size_t length = 0;
    h->recurrence = rg_auto_first_line(h->pool, run, h->variable, &length);
    h->degree = h->recurrence.length - 1;
    if (h->degree < LEAST_DEGREE || 2 * h->degree > length) {
        return false;
    }
    h->ring = rg_modulus_new(h->pool, run->field, h->recurrence);
    rg_frontier *frontier = rg_frontier_new(h->pool, run->order);
    for (rg_monomial lead; rg_frontier_pop(frontier, lead);) {
        if (lead[h->variable] > 0) {
            add_relation(h, rg_mpoly_from_dense(h->pool, run->field, run->dimension, h->variable,
                                                h->recurrence.coefficients, h->recurrence.length));
        } else if (!visit(h, frontier, lead)) {
            return false;
        }
        rg_guess_report(run, h->starts.count * h->degree, h->relation_count);
    }
    /* A bound that leaves room calls for tests that only the general method makes. */
    bool leaves_room = rg_source_is_oracle(run->source) && run->options->has_staircase_size &&
                       run->options->staircase_size > h->starts.count * h->degree;
    return !leaves_room && rg_auto_holds(run, h->relations, h->relation_count);
}

bool rg_auto_blocks(rg_guess_run *run) {
    block_hankel h = {run, rg_pool_new(run->pool),
                      .variable = run->order->ranking[run->dimension - 1]};
    if (!factor(&h)) {
        rg_pool_free(h.pool);
        return false;
    }
    run->staircase = staircase_of(h.pool, &h);
    for (size_t i = 0; i < h.relation_count; i++) {
        rg_auto_emit(run, h.relations[i]);
    }
    return true;
}
