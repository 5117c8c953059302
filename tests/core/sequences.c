/* The points of a sum of exponentials lie on a grid, in the shape of the staircase. Their ideal has
 * that staircase in every order, and keeps it when each variable is sheared by smaller ones. */
#include "tests/core/sequences.h"

/* Over Q the numbers are small integers, which keeps the terms short. */
enum { RATIONAL_SPREAD = 40 };

rg_monomials test_simplex(rg_context *context, int dimension, uint32_t degree) {
    const rg_ordering *drl = rg_ordering_new(context->pool, NULL, dimension, NULL);
    return rg_monomials_to_degree(context->pool, drl, degree, NULL);
}

rg_monomials test_box(rg_context *context, int dimension, const rg_exponent *sides) {
    rg_monoset *box = rg_monoset_new(context->pool, dimension);
    rg_monomial corner = {0};
    for (int k = 0; k < dimension; k++) {
        corner[k] = sides[k] - 1;
    }
    rg_staircase_include(box, corner);
    return box->list;
}

rg_monomials test_products(rg_context *context, int dimension, rg_monomials a, rg_monomials b) {
    rg_monoset *products = rg_monoset_new(context->pool, dimension);
    rg_monomial product;
    for (size_t i = 0; i < a.count * b.count; i++) {
        rg_monomial_mul(product, rg_monomial_at(a.exponents, i / b.count, dimension),
                        rg_monomial_at(b.exponents, i % b.count, dimension), dimension);
        rg_monoset_add(products, product);
    }
    return products->list;
}

rg_monomials test_staircase(rg_context *context, test_family family, int dimension, uint32_t d) {
    if (family == TEST_SIMPLEX) {
        return test_simplex(context, dimension, d - 1);
    }
    if (family == TEST_RECTANGLE) {
        rg_monomial sides;
        for (int k = 0; k < dimension; k++) {
            sides[k] = (rg_exponent)rg_max(1, k < 2 ? d / (k + 1) : (d + k) / (k + 1));
        }
        return test_box(context, dimension, sides);
    }
    rg_monoset *axes = rg_monoset_new(context->pool, dimension);
    for (int k = family == TEST_L_SHAPE ? 0 : dimension - 1; k < dimension; k++) {
        rg_monomial power = {0};
        power[k] = d - 1;
        rg_staircase_include(axes, power);
    }
    return axes->list;
}

static bool has_elements(const rg_field *field, uint64_t count) {
    return !field || fmpz_cmp_ui(field->cardinality, count) >= 0;
}

static rg_field *field_of(rg_context *context, rg_domain domain) {
    return rg_domain_is_rational(&domain) ? NULL : rg_field_new(context->pool, &domain);
}

static rg_exponent largest_exponent(const rg_exponent *exponents, size_t count) {
    size_t largest = 0;
    for (size_t i = 0; i < count; i++) {
        largest = rg_max(largest, exponents[i]);
    }
    return (rg_exponent)largest;
}

rg_monomials test_random_staircase(rg_context *context, rg_domain domain, int dimension,
                                   size_t size) {
    const rg_field *field = field_of(context, domain);
    const rg_ordering *drl = rg_ordering_new(context->pool, NULL, dimension, NULL);
    rg_monoset *staircase = rg_monoset_new(context->pool, dimension);
    for (size_t tries = 0; tries < 4 * size && staircase->list.count < size; tries++) {
        rg_monomials leading = rg_staircase_leading(context->pool, drl, staircase);
        const rg_exponent *next = rg_monomial_at(
            leading.exponents, rg_random_below(&context->random, leading.count), dimension);
        if (has_elements(field, largest_exponent(next, (size_t)dimension) + 1)) {
            rg_monoset_add(staircase, next);
        }
    }
    return staircase->list;
}

/* out += a * b^exponent in the sequence's domain. */
static void add_power(const test_sequence *sequence, fmpq *out, const fmpq *a, const fmpq *b,
                      const rg_exponent *exponents, int count) {
    const rg_field *field = sequence->field;
    if (!field) {
        fmpq_t product, power;
        fmpq_init(product);
        fmpq_init(power);
        fmpq_set(product, a);
        for (int k = 0; k < count; k++) {
            fmpq_pow_si(power, b + k, exponents[k]);
            fmpq_mul(product, product, power);
        }
        fmpq_add(out, out, product);
        fmpq_clear(product);
        fmpq_clear(power);
        return;
    }
    RG_SCALAR(field, product);
    RG_SCALAR(field, other);
    rg_vec_import(field, product, a, 1);
    for (int k = 0; k < count; k++) {
        fmpz exponent = exponents[k];
        rg_vec_import(field, other, b + k, 1);
        rg_pow(field, other, other, &exponent);
        rg_mul(field, product, product, other);
    }
    rg_vec_import(field, other, out, 1);
    rg_add(field, other, other, product);
    rg_vec_export(field, out, other, 1);
}

/* Draws a number that is none of `taken`. */
static void draw(const test_sequence *sequence, fmpq *out, const fmpq *taken, size_t count) {
    rg_random *random = &sequence->context->random;
    for (bool is_taken = true; is_taken;) {
        if (sequence->field) {
            RG_SCALAR(sequence->field, element);
            rg_vec_random(sequence->field, element, 1, random);
            rg_vec_export(sequence->field, out, element, 1);
        } else {
            slong spread = RATIONAL_SPREAD + (slong)count;
            fmpq_set_si(out, (slong)rg_random_below(random, 2 * (uint64_t)spread) - spread, 1);
        }
        is_taken = false;
        for (size_t i = 0; i < count; i++) {
            is_taken |= fmpq_equal(out, taken + i);
        }
    }
}

static bool is_smaller_variable(const rg_ordering *order, int a, int b) {
    rg_monomial x = {0}, y = {0};
    x[a] = y[b] = 1;
    return rg_compare(order, x, y) < 0;
}

/* Gives each point its coordinate on one axis of the grid, and shears larger variables by it. */
static void place_on_axis(test_sequence *sequence, const rg_ordering *order, int axis,
                          size_t side) {
    int n = sequence->dimension;
    fmpq *ticks = rg_rationals_new(sequence->context->pool, side + 1), *slope = ticks + side;
    for (size_t e = 0; e < side; e++) {
        draw(sequence, ticks + e, ticks, e);
    }
    for (int k = 0; k < n; k++) {
        if (k == axis) {
            fmpq_one(slope);
        } else if (is_smaller_variable(order, axis, k)) {
            draw(sequence, slope, NULL, 0);
        } else {
            continue;
        }
        for (size_t i = 0; i < sequence->staircase.count; i++) {
            rg_exponent tick = rg_monomial_at(sequence->staircase.exponents, i, n)[axis];
            add_power(sequence, sequence->points + i * n + k, slope, ticks + tick,
                      (rg_exponent[]){1}, 1);
        }
    }
}

test_sequence *test_sequence_of(rg_context *context, rg_domain domain, int dimension,
                                test_formula *formula) {
    test_sequence *sequence = RG_NEW(context->pool, test_sequence, 1);
    *sequence = (test_sequence){.context = context,
                                .domain = domain,
                                .field = field_of(context, domain),
                                .dimension = dimension,
                                .formula = formula};
    return sequence;
}

test_sequence *test_exponentials(rg_context *context, rg_domain domain, int dimension,
                                 rg_monomials staircase, const rg_order *order) {
    test_sequence *sequence = test_sequence_of(context, domain, dimension, NULL);
    size_t side = largest_exponent(staircase.exponents, staircase.count * dimension) + 1;
    if (!has_elements(sequence->field, side)) {
        return NULL;
    }
    sequence->staircase = staircase;
    sequence->points = rg_rationals_new(context->pool, staircase.count * dimension);
    sequence->weights = rg_rationals_new(context->pool, staircase.count);
    const rg_ordering *ordering = rg_ordering_new(context->pool, order, dimension, NULL);
    for (int axis = 0; axis < dimension; axis++) {
        place_on_axis(sequence, ordering, axis, side);
    }
    const fmpq *zero = rg_rationals_new(context->pool, 1);
    for (size_t i = 0; i < staircase.count; i++) {
        draw(sequence, sequence->weights + i, zero, 1);
    }
    return sequence;
}

void test_term(const test_sequence *sequence, fmpq *out, const rg_exponent *index) {
    int n = sequence->dimension;
    fmpq_set_si(out, sequence->formula ? sequence->formula(index) : 0, 1);
    if (sequence->field) {
        fmpz_mod(fmpq_numref(out), fmpq_numref(out), sequence->domain.characteristic);
    }
    for (size_t i = 0; i < sequence->staircase.count; i++) {
        add_power(sequence, out, sequence->weights + i, sequence->points + i * n, index, n);
    }
}

rg_terms test_table(const test_sequence *sequence, rg_monomials indices) {
    int n = sequence->dimension;
    fmpq *values = rg_rationals_new(sequence->context->pool, indices.count);
    for (size_t i = 0; i < indices.count; i++) {
        test_term(sequence, values + i, rg_monomial_at(indices.exponents, i, n));
    }
    return (rg_terms){.dimension = n, .indices = indices, .values = values};
}

static bool answer(void *user, fmpq *values, const rg_monomials *indices, rg_error *error) {
    (void)error;
    test_sequence *sequence = user;
    sequence->round_trips++;
    for (size_t i = 0; i < indices->count; i++) {
        const rg_exponent *index = rg_monomial_at(indices->exponents, i, sequence->dimension);
        assert_false(rg_monoset_has(sequence->asked, index));
        rg_monoset_add(sequence->asked, index);
        test_term(sequence, values + i, index);
    }
    return true;
}

rg_terms test_oracle(test_sequence *sequence) {
    sequence->oracle = (rg_oracle){.fetch = answer, .user = sequence};
    sequence->asked = rg_monoset_new(sequence->context->pool, sequence->dimension);
    sequence->round_trips = 0;
    return (rg_terms){.dimension = sequence->dimension, .oracle = &sequence->oracle};
}

rg_monomials test_closed_staircase(const test_sequence *sequence) {
    rg_pool *pool = sequence->context->pool;
    int n = sequence->dimension;
    rg_monoset *closed = rg_monoset_from(pool, &sequence->staircase, n);
    rg_monomials leading = rg_staircase_leading(pool, rg_ordering_new(pool, NULL, n, NULL), closed);
    for (size_t i = 0; i < leading.count; i++) {
        rg_monoset_add(closed, rg_monomial_at(leading.exponents, i, n));
    }
    return closed->list;
}

bool test_is_relation(const test_sequence *sequence, const rg_polynomial *polynomial) {
    int n = sequence->dimension;
    fmpq *value = rg_rationals_new(sequence->context->pool, 1);
    for (size_t i = 0; i < sequence->staircase.count && fmpq_is_zero(value); i++) {
        for (size_t j = 0; j < polynomial->length; j++) {
            add_power(sequence, value, polynomial->coefficients + j, sequence->points + i * n,
                      rg_monomial_at(polynomial->exponents, j, n), n);
        }
    }
    return fmpq_is_zero(value);
}

void assert_reduced_basis(const test_sequence *sequence, const rg_polynomial *basis, size_t count) {
    rg_pool *pool = sequence->context->pool;
    int n = sequence->dimension;
    const rg_monoset *staircase = rg_monoset_from(pool, &sequence->staircase, n);
    rg_monoset *leading = rg_monoset_new(pool, n);
    for (size_t i = 0; i < count; i++) {
        const rg_polynomial *g = &basis[i];
        assert_true(g->length > 0 && fmpq_is_one(g->coefficients));
        assert_true(rg_monoset_has_parents(staircase, g->exponents));
        assert_int_equal(rg_monoset_add(leading, g->exponents), i);
        for (size_t j = 0; j < g->length; j++) {
            assert_true(rg_monoset_has(staircase, rg_monomial_at(g->exponents, j, n)) == (j > 0));
        }
        assert_true(test_is_relation(sequence, g));
    }
    assert_int_equal(count + sequence->staircase.count, test_closed_staircase(sequence).count);
}

void assert_guessed(const test_sequence *sequence, const rg_guess_result *result) {
    rg_polynomial *basis = RG_NEW(sequence->context->pool, rg_polynomial, result->count);
    for (size_t i = 0; i < result->count; i++) {
        basis[i] = result->basis[i].polynomial;
    }
    assert_int_equal(result->staircase.count, sequence->staircase.count);
    assert_true(result->closed);
    assert_reduced_basis(sequence, basis, result->count);
}

static const char *term_text(rg_pool *pool, const char *number, const rg_exponent *a, int n) {
    const char *text = strcmp(number, "1") == 0 && rg_monomial_degree(a, n) > 0 ? "" : number;
    for (int k = 0; k < n; k++) {
        const char *name = n <= 3 ? rg_format(pool, "%c", 'x' + k) : rg_format(pool, "x%d", k + 1);
        if (a[k] > 0) {
            text = rg_format(pool, "%s%s%s%s", text, *text ? "*" : "", name,
                             a[k] > 1 ? rg_format(pool, "^%u", a[k]) : "");
        }
    }
    return text;
}

const char *test_polynomial_text(rg_context *context, const rg_polynomial *polynomial,
                                 int dimension) {
    const char *text = polynomial->length > 0 ? "" : "0";
    for (size_t i = 0; i < polynomial->length; i++) {
        char *number = fmpq_get_str(NULL, 10, polynomial->coefficients + i);
        bool is_negative = *number == '-';
        const char *sign = i > 0 ? (is_negative ? " - " : " + ") : (is_negative ? "-" : "");
        const rg_exponent *a = rg_monomial_at(polynomial->exponents, i, dimension);
        text = rg_format(context->pool, "%s%s%s", text, sign,
                         term_text(context->pool, number + is_negative, a, dimension));
        flint_free(number);
    }
    return text;
}

const char *test_basis_text(rg_context *context, const rg_guess_result *result, int dimension) {
    const char *text = "";
    for (size_t i = 0; i < result->count; i++) {
        text = rg_format(context->pool, "%s%s%s", text, i > 0 ? "; " : "",
                         test_polynomial_text(context, &result->basis[i].polynomial, dimension));
    }
    return text;
}
