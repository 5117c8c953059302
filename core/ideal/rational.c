#include "core/ideal/rational.h"

#include <flint/fmpz_vec.h>

rg_qvec rg_qvec_new(rg_pool *pool, size_t length) {
    fmpz *integers = rg_integers_new(pool, length + 1);
    fmpz_one(integers + length);
    return (rg_qvec){integers, integers + length, length};
}

rg_qvec rg_qvec_from(rg_pool *pool, const fmpq *numbers, size_t length) {
    rg_qvec a = rg_qvec_new(pool, length);
    for (size_t i = 0; i < length; i++) {
        fmpz_lcm(a.denominator, a.denominator, fmpq_denref(numbers + i));
    }
    for (size_t i = 0; i < length; i++) {
        fmpz_divexact(a.numerators + i, a.denominator, fmpq_denref(numbers + i));
        fmpz_mul(a.numerators + i, a.numerators + i, fmpq_numref(numbers + i));
    }
    return a;
}

/* The denominator follows the numerators, so whole-vector operations take length + 1 integers. */
static slong integer_count(rg_qvec a) {
    return (slong)a.length + 1;
}

void rg_qvec_set(rg_qvec out, rg_qvec a) {
    _fmpz_vec_set(out.numerators, a.numerators, integer_count(a));
}

void rg_qvec_zero(rg_qvec out) {
    _fmpz_vec_zero(out.numerators, (slong)out.length);
    fmpz_one(out.denominator);
}

bool rg_qvec_is_zero(rg_qvec a) {
    return _fmpz_vec_is_zero(a.numerators, (slong)a.length);
}

size_t rg_qvec_bits(rg_qvec a) {
    return (size_t)FLINT_ABS(_fmpz_vec_max_bits(a.numerators, integer_count(a)));
}

void rg_qvec_reduce(rg_qvec a) {
    fmpz_t common;
    fmpz_init_set(common, a.denominator);
    for (size_t i = 0; i < a.length && !fmpz_is_one(common); i++) {
        fmpz_gcd(common, common, a.numerators + i);
    }
    if (!fmpz_is_one(common)) {
        _fmpz_vec_scalar_divexact_fmpz(a.numerators, a.numerators, integer_count(a), common);
    }
    fmpz_clear(common);
}

/* Rewrites `a` over a multiple of `denominator`, and sets `cofactor` to the quotient. */
static void widen(rg_qvec a, fmpz *cofactor, const fmpz *denominator) {
    fmpz_gcd(cofactor, a.denominator, denominator);
    fmpz_divexact(cofactor, denominator, cofactor);
    if (!fmpz_is_one(cofactor)) {
        _fmpz_vec_scalar_mul_fmpz(a.numerators, a.numerators, integer_count(a), cofactor);
    }
    fmpz_divexact(cofactor, a.denominator, denominator);
}

void rg_qvec_addmul(rg_qvec out, const fmpq *c, rg_qvec a) {
    if (fmpq_is_zero(c)) {
        return;
    }
    fmpz_t denominator, factor;
    fmpz_init(denominator);
    fmpz_init(factor);
    fmpz_mul(denominator, fmpq_denref(c), a.denominator);
    widen(out, factor, denominator);
    fmpz_mul(factor, factor, fmpq_numref(c));
    _fmpz_vec_scalar_addmul_fmpz(out.numerators, a.numerators, (slong)a.length, factor);
    fmpz_clear(denominator);
    fmpz_clear(factor);
}

void rg_qvec_add_at(rg_qvec out, size_t position, const fmpq *c) {
    fmpz_t cofactor;
    fmpz_init(cofactor);
    widen(out, cofactor, fmpq_denref(c));
    fmpz_addmul(out.numerators + position, cofactor, fmpq_numref(c));
    fmpz_clear(cofactor);
}

struct rg_rational_quotient {
    rg_pool *pool;
    const rg_ideal *ideal;
    rg_operations *counts;
    rg_qvec *forms;     /* By number, from the staircase's size on. */
    size_t *row_counts; /* For each variable, how many of its rows are computed. */
    size_t far_end;
    rg_qvec product;
    fmpq *scalar;
    fmpz *cofactor;
};

rg_rational_quotient *rg_rational_quotient_new(rg_pool *pool, const rg_ideal *ideal,
                                               rg_operations *counts) {
    rg_rational_quotient *quotient = RG_NEW(pool, rg_rational_quotient, 1);
    *quotient = (rg_rational_quotient){
        .pool = pool,
        .ideal = ideal,
        .counts = counts,
        .forms = RG_NEW(pool, rg_qvec, ideal->monomials->list.count - ideal->size),
        .row_counts = RG_NEW(pool, size_t, ideal->dimension),
        .far_end = ideal->border_end,
        .product = rg_qvec_new(pool, ideal->size),
        .scalar = rg_rationals_new(pool, 1),
        .cofactor = rg_integers_new(pool, 1)};
    return quotient;
}

static void count_row_operation(const rg_rational_quotient *q) {
    q->counts->additions += q->ideal->size;
    q->counts->multiplications += q->ideal->size;
}

static rg_qvec outer_form(rg_rational_quotient *q, size_t number);

static void solve_for_lead(rg_rational_quotient *q, rg_qvec out, const rg_generator *generator) {
    const rg_polynomial *f = generator->polynomial;
    for (size_t i = 0; i < f->length; i++) {
        size_t number = generator->numbers[i];
        if (i == generator->lead || fmpq_is_zero(f->coefficients + i)) {
            continue;
        }
        rg_qvec form = number < out.length ? (rg_qvec){0} : outer_form(q, number);
        fmpq_div(q->scalar, f->coefficients + i, f->coefficients + generator->lead);
        fmpq_neg(q->scalar, q->scalar);
        if (form.numerators) {
            rg_qvec_addmul(out, q->scalar, form);
            count_row_operation(q);
        } else {
            rg_qvec_add_at(out, number, q->scalar);
        }
    }
    rg_qvec_reduce(out);
}

static void compute_form(rg_rational_quotient *q, size_t number) {
    const rg_recipe *recipe = rg_ideal_recipe(q->ideal, number);
    rg_qvec form = rg_qvec_new(q->pool, q->ideal->size);
    if (recipe->generator) {
        solve_for_lead(q, form, recipe->generator);
    } else {
        rg_rational_form(q, form, recipe->parent);
        for (uint32_t i = 0; i < recipe->power; i++) {
            rg_rational_multiply(q, form, recipe->variable, form);
        }
    }
    q->forms[number - q->ideal->size] = form;
}

static void compute_rows(rg_rational_quotient *q, int variable, size_t count) {
    for (size_t *done = &q->row_counts[variable]; *done < count; ++*done) {
        size_t number = q->ideal->actions[variable].row_to[*done];
        if (rg_ideal_recipe(q->ideal, number)->owner == variable) {
            compute_form(q, number);
        } else {
            outer_form(q, number);
        }
    }
}

static rg_qvec outer_form(rg_rational_quotient *q, size_t number) {
    const rg_recipe *recipe = rg_ideal_recipe(q->ideal, number);
    if (number < q->ideal->border_end) {
        compute_rows(q, recipe->owner, recipe->row + 1);
    }
    for (; q->far_end <= number; q->far_end++) {
        compute_form(q, q->far_end);
    }
    return q->forms[number - q->ideal->size];
}

void rg_rational_form(rg_rational_quotient *quotient, rg_qvec out, size_t number) {
    if (number < out.length) {
        rg_qvec_zero(out);
        fmpz_one(out.numerators + number);
    } else {
        rg_qvec_set(out, outer_form(quotient, number));
    }
}

/* Starts the product with the entries that merely move, over the denominator 1. */
static void start_product(rg_rational_quotient *q, const uint32_t *to, const uint32_t *from,
                          const rg_action *action, rg_qvec input) {
    for (size_t i = 0; i < action->move_count; i++) {
        fmpz_set(q->product.numerators + to[i], input.numerators + from[i]);
    }
    fmpz_one(q->product.denominator);
}

static void finish_product(rg_rational_quotient *q, rg_qvec out, rg_qvec input) {
    fmpz_mul(q->product.denominator, q->product.denominator, input.denominator);
    rg_qvec_reduce(q->product);
    _fmpz_vec_swap(out.numerators, q->product.numerators, integer_count(out));
}

void rg_rational_multiply(rg_rational_quotient *quotient, rg_qvec out, int variable,
                          rg_qvec element) {
    const rg_action *action = &quotient->ideal->actions[variable];
    size_t length = element.length;
    while (length > 0 && fmpz_is_zero(element.numerators + length - 1)) {
        length--;
    }
    size_t count = rg_action_rows_below(action, length);
    compute_rows(quotient, variable, count);
    rg_qvec_zero(quotient->product);
    start_product(quotient, action->move_to, action->move_from, action, element);
    fmpz_one(fmpq_denref(quotient->scalar));
    for (size_t i = 0; i < count; i++) {
        fmpz_set(fmpq_numref(quotient->scalar), element.numerators + action->row_from[i]);
        if (!fmpq_is_zero(quotient->scalar)) {
            rg_qvec_addmul(quotient->product, quotient->scalar,
                           outer_form(quotient, action->row_to[i]));
            count_row_operation(quotient);
        }
    }
    finish_product(quotient, out, element);
}

void rg_rational_shift(rg_rational_quotient *quotient, rg_qvec out, int variable,
                       rg_qvec sequence) {
    const rg_action *action = &quotient->ideal->actions[variable];
    compute_rows(quotient, variable, action->row_count);
    start_product(quotient, action->move_from, action->move_to, action, sequence);
    for (size_t i = 0; i < action->row_count; i++) {
        rg_qvec row = outer_form(quotient, action->row_to[i]);
        fmpz *entry = quotient->product.numerators + action->row_from[i];
        widen(quotient->product, quotient->cofactor, row.denominator);
        _fmpz_vec_dot(entry, row.numerators, sequence.numerators, (slong)row.length);
        fmpz_mul(entry, entry, quotient->cofactor);
        count_row_operation(quotient);
    }
    finish_product(quotient, out, sequence);
}
