/* FGLM and Sparse-FGLM. Both go up through the monomials in the new order, give each a vector, and
 * make a relation of each linear dependency. They differ in the vector of a monomial t.
 *
 * FGLM takes the normal form of t. Sparse-FGLM draws a sequence u that the ideal annihilates, and
 * runs Scalar-FGLM on it: it takes the column (u(s * t)) of the multi-Hankel matrix whose rows s
 * are the old staircase. That finds the relations of u, and they are the ideal only if it is
 * Gorenstein and u is lucky. In shape position the matrix is a plain Hankel matrix, which
 * Berlekamp-Massey solves with no elimination. */
#include "core/ideal/fglm.h"

#include "core/ideal/echelon.h"
#include "core/poly/staircase.h"

/* The search for shape position looks at its terms at this count, and at each double. It gives up
 * when they follow a recurrence that is too short for SURPLUS_TERMS more terms than fitted it. */
#define FIRST_LOOK 64
#define SURPLUS_TERMS 32

size_t rg_step_down(const rg_ideal *ideal, const rg_monoset *staircase, const rg_exponent *monomial,
                    int *variable) {
    int best = -1;
    for (int k = 0; k < ideal->dimension; k++) {
        if (monomial[k] > 0 &&
            (best < 0 || ideal->actions[k].row_count <= ideal->actions[best].row_count)) {
            best = k;
        }
    }
    rg_monomial divisor;
    rg_monomial_set(divisor, monomial, ideal->dimension);
    divisor[ *variable = FLINT_MAX(best, 0)]--;
    return rg_monoset_find(staircase, divisor);
}

/* `start` is the vector of 1, in `parts` pieces that each take their own steps. Returns the size of
 * the new staircase. */
static size_t walk(rg_quotient *q, const rg_ordering *order, rg_new_basis *basis, rg_stepper *step,
                   const rg_elt *start, size_t parts) {
    const rg_field *field = q->field;
    size_t size = q->size, width = parts * size;
    rg_pool *scratch = rg_pool_new(q->pool);
    rg_require_room(scratch,
                    (2.0 * (double)width + (double)size / 2) * (double)(size * field->size),
                    "/basis", "the change of order");
    rg_matrix vectors = rg_matrix_new(scratch, field, size + 1, width);
    rg_echelon *echelon = rg_echelon_new(scratch, field, width, size);
    rg_frontier *frontier = rg_frontier_new(scratch, order);
    const rg_monoset *staircase = rg_frontier_staircase(frontier);
    rg_vec_copy(field, vectors.entries, start, width);
    *basis = (rg_new_basis){0};
    for (rg_monomial t; rg_frontier_pop(frontier, t);) {
        size_t rank = rg_echelon_rank(echelon);
        if (rank > 0) {
            int variable;
            size_t parent = rg_step_down(q->ideal, staircase, t, &variable);
            for (size_t column = 0; column < width; column += size) {
                step(q, rg_matrix_at(field, vectors, rank, column), variable,
                     rg_matrix_at(field, vectors, parent, column));
            }
        }
        const rg_elt *tail = rg_echelon_add(echelon, rg_matrix_at(field, vectors, rank, 0));
        if (tail) {
            basis->polynomials =
                rg_reserve(q->pool, basis->polynomials, basis->count + 1, sizeof(rg_mpoly));
            basis->polynomials[basis->count++] = rg_mpoly_from_tail(
                q->pool, (rg_ring){field, order}, t, staircase->list.exponents, tail, rank);
        } else {
            rg_frontier_accept(frontier, t);
        }
        rg_quotient_report(q, "changing order", rank, basis->count);
    }
    size_t rank = rg_echelon_rank(echelon);
    rg_pool_free(scratch);
    return rank;
}

rg_new_basis rg_fglm(rg_quotient *quotient, const rg_ordering *order) {
    rg_new_basis basis;
    walk(quotient, order, &basis, rg_quotient_multiply, rg_quotient_one(quotient->pool, quotient),
         1);
    return basis;
}

/* With y the last variable: sets terms[k][i] = u(x_k * y^i) for i below the staircase's size, and
 * returns the minimal polynomial of u(y^i), or a shorter one that seems to be it. */
static rg_upoly project_on_last(rg_pool *scratch, rg_quotient *q, int last, rg_matrix terms) {
    const rg_field *field = q->field;
    size_t size = q->size;
    rg_matrix variables = rg_matrix_new(scratch, field, terms.rows, size);
    const rg_elt *one = rg_quotient_one(scratch, q);
    for (size_t k = 0; k < terms.rows; k++) {
        rg_quotient_multiply(q, rg_matrix_at(field, variables, k, 0), (int)k, one);
    }
    rg_elt *sequence = rg_vec_new(scratch, field, size),
           *line = rg_vec_new(scratch, field, 2 * size);
    rg_vec_random(field, sequence, size, q->random);
    for (size_t i = 0, next_look = FIRST_LOOK; i < 2 * size; i++) {
        if (i == next_look) {
            rg_upoly f = rg_minimal_polynomial(scratch, field, line, i);
            if (2 * f.length + SURPLUS_TERMS <= i) {
                return f;
            }
            next_look *= 2;
        }
        rg_set(field, rg_at(field, line, i), sequence);
        for (size_t k = 0; k < terms.rows && i < size; k++) {
            rg_vec_dot(field, rg_matrix_at(field, terms, k, i), sequence,
                       rg_matrix_at(field, variables, k, 0), size);
        }
        rg_quotient_shift(q, sequence, last, sequence);
        rg_quotient_report(q, "shape position", i / 2, 0);
    }
    rg_vec_copy(field, rg_matrix_at(field, terms, (size_t)last, 0), line, size);
    return rg_minimal_polynomial(scratch, field, line, 2 * size);
}

/* x_k - g(y) */
static rg_mpoly parametrization(rg_quotient *q, const rg_ordering *order, int k, int last,
                                rg_upoly g) {
    rg_vec_neg(q->field, g.coefficients, g.coefficients, g.length);
    rg_mpoly tail =
        rg_mpoly_from_dense(q->pool, q->field, order->dimension, last, g.coefficients, g.length);
    rg_monomial lead = {0};
    lead[k] = 1;
    return rg_mpoly_from_tail(q->pool, (rg_ring){q->field, order}, lead, tail.exponents,
                              tail.coefficients, tail.length);
}

/* If f has the degree of the ideal, y generates the quotient and x_k = g(y) for some g. The
 * sequence u(x_k * y^i) then has the numerator g * N modulo f, where N is that of u(y^i). */
bool rg_shape_fglm(rg_quotient *quotient, const rg_ordering *order, rg_new_basis *basis) {
    const rg_field *field = quotient->field;
    int n = order->dimension, last = order->ranking[n - 1];
    if (order->kind != RG_LEX || quotient->size == 0) {
        return false;
    }
    rg_pool *scratch = rg_pool_new(quotient->pool);
    rg_matrix terms = rg_matrix_new(scratch, field, (size_t)n, quotient->size);
    rg_upoly inverse, f = project_on_last(scratch, quotient, last, terms);
    bool is_shape =
        f.length == quotient->size + 1 &&
        rg_upoly_invmod(
            scratch, field, &inverse,
            rg_sequence_numerator(scratch, field, f, rg_matrix_at(field, terms, last, 0)), f);
    if (is_shape) {
        const rg_modulus *modulus = rg_modulus_new(scratch, field, f);
        *basis = (rg_new_basis){(size_t)n, RG_NEW(quotient->pool, rg_mpoly, n)};
        basis->polynomials[0] =
            rg_mpoly_from_dense(quotient->pool, field, n, last, f.coefficients, f.length);
        for (int i = 1; i < n; i++) {
            int k = order->ranking[n - 1 - i];
            rg_upoly numerator =
                rg_sequence_numerator(scratch, field, f, rg_matrix_at(field, terms, k, 0));
            basis->polynomials[i] = parametrization(
                quotient, order, k, last, rg_upoly_mulmod(scratch, modulus, numerator, inverse));
        }
    }
    rg_pool_free(scratch);
    return is_shape;
}

/* Over a tiny field nearly every sequence may be unlucky, so failures tell nothing: the socle
 * decides. After that the sequence is drawn from ever larger extensions of the field, where it is
 * as many sequences over the field itself as the extension's degree. */
rg_new_basis rg_sparse_fglm(rg_quotient *quotient, const rg_ordering *order) {
    rg_new_basis basis;
    if (rg_shape_fglm(quotient, order, &basis)) {
        return basis;
    }
    for (size_t degree = 1;; degree *= 2) {
        rg_elt *sequence = rg_vec_new(quotient->pool, quotient->field, degree * quotient->size);
        rg_vec_random(quotient->field, sequence, degree * quotient->size, quotient->random);
        if (walk(quotient, order, &basis, rg_quotient_shift, sequence, degree) == quotient->size) {
            return basis;
        }
        if (degree == 1 && !rg_quotient_is_gorenstein(quotient)) {
            rg_fail(RG_NOT_GORENSTEIN, "/algorithm",
                    "the ideal is not Gorenstein, so it is not the ideal of relations of any "
                    "sequence and sparse-fglm cannot find it; use \"fglm\" or \"auto\"");
        }
    }
}

bool rg_keep_basis(rg_quotient *quotient, const rg_ordering *order, rg_new_basis *basis) {
    const rg_ideal *ideal = quotient->ideal;
    const rg_field *field = quotient->field;
    int n = ideal->dimension;
    rg_monomials leading = {0};
    for (size_t number = ideal->size; number < ideal->border_end; number++) {
        if (rg_ideal_recipe(ideal, number)->generator) {
            rg_monomials_push(quotient->pool, &leading, rg_monoset_at(ideal->monomials, number), n);
        }
    }
    rg_monomials_sort(quotient->pool, order, &leading);
    *basis = (rg_new_basis){0, RG_NEW(quotient->pool, rg_mpoly, leading.count)};
    rg_elt *tail = rg_vec_new(quotient->pool, field, ideal->size);
    for (; basis->count < leading.count; basis->count++) {
        const rg_exponent *lead = rg_monomial_at(leading.exponents, basis->count, n);
        rg_quotient_form(quotient, tail, rg_monoset_find(ideal->monomials, lead));
        for (size_t i = 0; i < ideal->size; i++) {
            if (!rg_is_zero(field, rg_at(field, tail, i)) &&
                rg_compare(order, rg_monoset_at(ideal->monomials, i), lead) > 0) {
                return false;
            }
        }
        rg_vec_neg(field, tail, tail, ideal->size);
        basis->polynomials[basis->count] =
            rg_mpoly_from_tail(quotient->pool, (rg_ring){field, order}, lead,
                               ideal->monomials->list.exponents, tail, ideal->size);
    }
    return leading.count > 0;
}
