/* rg_change_order: picks the algorithm, runs it in the job's domain, and checks a lifted basis. */
#include "core/ideal/algorithm.h"
#include "core/ideal/fglm.h"
#include "core/ideal/rational.h"
#include "core/lift/lift.h"
#include "core/poly/staircase.h"

enum { AUTO, FGLM, SPARSE_FGLM, ALGORITHM_COUNT };

static const rg_algorithm ALGORITHMS[ALGORITHM_COUNT] = {
    [AUTO] = {"auto", "Sparse-FGLM for an ideal in shape position, and FGLM for any other.",
              "You want the basis, whatever the ideal.", 0, RG_EVERY_ORDER},
    [FGLM] = {"fglm", "Linear dependencies among the normal forms of monomials.",
              "You want the deterministic method that takes any zero-dimensional ideal.", 0,
              RG_EVERY_ORDER},
    [SPARSE_FGLM] = {"sparse-fglm",
                     "The relations of a random sequence that the ideal annihilates.",
                     "The ideal is Gorenstein, or you want to know whether it is.", 0,
                     RG_EVERY_ORDER},
};

const rg_algorithm *rg_change_order_algorithm(size_t position) {
    return position < ALGORITHM_COUNT ? &ALGORITHMS[position] : NULL;
}

typedef struct {
    rg_context *context;
    rg_pool *pool;
    const rg_ideal *ideal;
    const rg_ordering *to;
    size_t algorithm;
} change;

/* Returns the name of what ran. */
static const char *convert(const change *c, rg_quotient *quotient, rg_new_basis *basis) {
    if (c->algorithm == SPARSE_FGLM) {
        *basis = rg_sparse_fglm(quotient, c->to);
        return ALGORITHMS[SPARSE_FGLM].name;
    }
    if (c->algorithm == AUTO && rg_keep_basis(quotient, c->to, basis)) {
        return "reduction";
    }
    if (c->algorithm == AUTO && rg_shape_fglm(quotient, c->to, basis)) {
        return ALGORITHMS[SPARSE_FGLM].name;
    }
    *basis = rg_fglm(quotient, c->to);
    return ALGORITHMS[FGLM].name;
}

static void run(void *state, rg_image *image) {
    const change *c = state;
    rg_quotient *quotient = rg_quotient_new(image->pool, image->field, c->ideal, &image->random,
                                            image->is_first ? c->context : NULL);
    rg_new_basis basis;
    image->detail = (void *)convert(c, quotient, &basis);
    image->count = basis.count;
    image->polynomials = basis.polynomials;
}

static rg_monomials staircase_of(rg_pool *pool, const rg_ordering *order, const rg_lifted *basis) {
    rg_monomials staircase, leading = {0};
    for (size_t i = 0; i < basis->count; i++) {
        rg_monomials_push(pool, &leading, basis->polynomials[i].exponents, order->dimension);
    }
    rg_staircase_below(pool, order, &staircase, &leading);
    return staircase;
}

/* The normal forms over Q, in the old order, of the new staircase. A monomial that is in the old
 * staircase too is its own, and has none stored. */
typedef struct {
    const rg_ideal *ideal;
    rg_rational_quotient *quotient;
    const rg_monoset *staircase;
    rg_qvec *forms;
} exact_forms;

static size_t old_number(const exact_forms *e, const rg_exponent *monomial) {
    return rg_monoset_find(e->ideal->monomials, monomial);
}

static void compute_form(const exact_forms *e, rg_qvec out, const rg_exponent *monomial) {
    size_t number = old_number(e, monomial);
    if (number < e->ideal->border_end) {
        rg_rational_form(e->quotient, out, number);
        return;
    }
    int variable;
    size_t parent = rg_step_down(e->ideal, e->staircase, monomial, &variable);
    rg_rational_multiply(e->quotient, out, variable, e->forms[parent]);
}

static bool reduces_to_zero(const exact_forms *e, rg_qvec sum, const rg_polynomial *f) {
    compute_form(e, sum, f->exponents);
    for (size_t i = 1; i < f->length; i++) {
        const rg_exponent *monomial = rg_monomial_at(f->exponents, i, e->ideal->dimension);
        rg_qvec form = e->forms[rg_monoset_find(e->staircase, monomial)];
        if (form.numerators) {
            rg_qvec_addmul(sum, f->coefficients + i, form);
        } else {
            rg_qvec_add_at(sum, old_number(e, monomial), f->coefficients + i);
        }
    }
    return rg_qvec_is_zero(sum);
}

/* The new staircase is as large as the old one. So if the polynomials lie in the ideal, they are a
 * Groebner basis of it. */
static bool check(void *state, const rg_lifted *candidate) {
    const change *c = state;
    size_t size = c->ideal->size;
    if (size == 0) {
        return true;
    }
    double *clock = rg_clock_switch(c->context, &c->context->stats.verify_seconds);
    rg_pool *scratch = rg_pool_new(c->pool);
    rg_monomials staircase = staircase_of(scratch, c->to, candidate);
    exact_forms e = {
        c->ideal, rg_rational_quotient_new(scratch, c->ideal, RG_NEW(scratch, rg_operations, 1)),
        rg_monoset_from(scratch, &staircase, c->to->dimension), RG_NEW(scratch, rg_qvec, size)};
    for (size_t i = 0; i < size; i++) {
        if (old_number(&e, rg_monoset_at(e.staircase, i)) >= size) {
            e.forms[i] = rg_qvec_new(scratch, size);
            compute_form(&e, e.forms[i], rg_monoset_at(e.staircase, i));
            rg_report(c->context, "checking", i, 0);
        }
    }
    rg_qvec sum = rg_qvec_new(scratch, size);
    size_t passed = 0;
    while (passed < candidate->count && reduces_to_zero(&e, sum, &candidate->polynomials[passed])) {
        rg_report(c->context, "checking", size, ++passed);
    }
    rg_pool_free(scratch);
    rg_clock_switch(c->context, clock);
    return passed == candidate->count;
}

static void change_order(rg_context *context, rg_pool *scratch, void *out, const void *in) {
    const rg_change_order_request *request = in;
    int n = request->dimension;
    change c = {context, scratch,
                .algorithm = rg_algorithm_position(ALGORITHMS, request->algorithm)};
    const rg_ordering *from = rg_ordering_new(scratch, &request->from, n, "/from");
    c.to = rg_ordering_new(scratch, &request->to, n, "/to");
    c.ideal = rg_ideal_new(context, scratch, &request->domain, from, request->basis,
                           request->basis_count);
    rg_lift_task task = {&c, n, run, check, .is_reentrant = true};
    rg_lifted basis = rg_lift(context, scratch, &request->domain, &task);

    *(rg_change_order_result *)out =
        (rg_change_order_result){basis.image->detail, basis.count, basis.polynomials,
                                 staircase_of(context->pool, c.to, &basis)};
    rg_report(context, "changing order", c.ideal->size, basis.count);
}

rg_status rg_change_order(rg_context *context, rg_change_order_result *result,
                          const rg_change_order_request *request) {
    return rg_context_run(context, change_order, result, request);
}
