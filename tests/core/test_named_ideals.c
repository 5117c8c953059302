/* With enough terms, every algorithm gives the reduced basis of a random ideal, over every domain
 * and in every order that it takes. */
#include "core/linalg/matrix.h"
#include "tests/core/random_orders.h"
#include "tests/core/sequences.h"

typedef struct {
    test_sequence *sequence;
    rg_order order;
    const rg_ordering *ordering;
    rg_monomials closed; /* The staircase and its leading monomials, in increasing order. */
} ideal;

static ideal new_ideal(rg_context *context, rg_domain domain, int n, rg_monomials staircase,
                       rg_order order) {
    ideal made = {test_exponentials(context, domain, n, staircase, &order),
                  order,
                  rg_ordering_new(context->pool, &order, n, NULL),
                  {0}};
    if (made.sequence) {
        made.closed = test_closed_staircase(made.sequence);
        rg_monomials_sort(context->pool, made.ordering, &made.closed);
    }
    return made;
}

/* Whether the greedy walk is sure to be right. Over Q, it is judged modulo a large prime. */
static bool has_regular_minors(const ideal *made) {
    const test_sequence *sequence = made->sequence;
    rg_pool *pool = sequence->context->pool;
    int n = sequence->dimension;
    const rg_field *field =
        sequence->field ? sequence->field : rg_field_new_prime(pool, 2305843009213693951u);
    rg_monomials staircase = rg_monoset_from(pool, &sequence->staircase, n)->list;
    rg_monomials_sort(pool, made->ordering, &staircase);
    rg_ldl *ldl = rg_ldl_new(pool, field);
    rg_elt *row = rg_vec_new(pool, field, staircase.count);
    fmpq *term = rg_rationals_new(pool, 1);
    for (size_t i = 0; i < staircase.count; i++) {
        for (size_t j = 0; j <= i; j++) {
            rg_monomial index;
            rg_monomial_mul(index, rg_monomial_at(staircase.exponents, i, n),
                            rg_monomial_at(staircase.exponents, j, n), n);
            test_term(sequence, term, index);
            rg_vec_import(field, rg_at(field, row, j), term, 1);
        }
        if (!rg_ldl_extend(ldl, row)) {
            return false;
        }
    }
    return true;
}

/* Options with which an algorithm has enough terms. */
static rg_guess_options options_for(const ideal *made, const rg_algorithm *algorithm) {
    int n = made->sequence->dimension;
    rg_exponent *stop = RG_NEW(made->sequence->context->pool, rg_exponent, n);
    const rg_exponent *top = rg_monomial_at(made->closed.exponents, made->closed.count - 1, n);
    rg_monomial_mul(stop, top, top, n);
    uint32_t degree = 0;
    for (size_t i = 0; i < made->closed.count; i++) {
        degree = (uint32_t)rg_max(
            degree, rg_monomial_degree(rg_monomial_at(made->closed.exponents, i, n), n));
    }
    bool is_border = strcmp(algorithm->name, "border-basis") == 0;
    return (rg_guess_options){.stop = algorithm->options & RG_OPTION_STOP ? stop : NULL,
                              .has_degree = algorithm->options & RG_OPTION_DEGREE,
                              .degree = is_border ? 2 * degree + 2 : degree,
                              .has_staircase_size = algorithm->options & RG_OPTION_STAIRCASE_SIZE,
                              .staircase_size = made->sequence->staircase.count,
                              .skip_verify = true};
}

static bool applies(const ideal *made, const rg_algorithm *algorithm) {
    int n = made->sequence->dimension;
    if (n > 1 && !(algorithm->orders & 1u << made->order.kind)) {
        return false;
    }
    if (strcmp(algorithm->name, "shape-position") == 0) {
        rg_monomial lcm;
        rg_monomials_lcm(lcm, &made->sequence->staircase, n);
        return lcm[made->ordering->ranking[n - 1]] + 1 == made->sequence->staircase.count;
    }
    bool is_greedy = strstr(algorithm->name, "adaptive") && strstr(algorithm->name, "fglm");
    return !is_greedy || has_regular_minors(made);
}

/* Each runs on the oracle, and again on a table of just the terms that it asked for. */
static void check_every_algorithm(const ideal *made) {
    rg_context *context = made->sequence->context;
    const rg_algorithm *algorithm;
    for (size_t i = 0; (algorithm = rg_guess_algorithm(i)) != NULL; i++) {
        if (!applies(made, algorithm)) {
            continue;
        }
        rg_guess_request request = {made->sequence->domain, test_oracle(made->sequence),
                                    made->order, algorithm->name, options_for(made, algorithm)};
        rg_guess_result result;
        assert_succeeds(context, rg_guess(context, &result, &request));
        assert_guessed(made->sequence, &result);
        request.terms = test_table(made->sequence, made->sequence->asked->list);
        assert_succeeds(context, rg_guess(context, &result, &request));
        assert_guessed(made->sequence, &result);
        for (size_t j = 0; j < result.border_count; j++) {
            assert_true(test_is_relation(made->sequence, &result.border_basis[j].polynomial));
        }
    }
}

static void random_ideals_over_every_domain(rg_context *context) {
    for (size_t position = 0; position < TEST_DOMAIN_COUNT; position++) {
        rg_domain domain = test_domain(context, position);
        for (size_t kind = RG_DRL; kind <= RG_WEIGHTED; kind++) {
            int n = 1 + (int)((position + kind) % 3);
            rg_order order = test_random_order(context, n);
            while (order.kind != kind) {
                order = test_random_order(context, n);
            }
            size_t size = 1 + rg_random_below(&context->random, 6);
            ideal made = new_ideal(context, domain, n,
                                   test_random_staircase(context, domain, n, size), order);
            check_every_algorithm(&made);
        }
    }
}

static void shape_position_over_every_domain(rg_context *context) {
    for (size_t position = 0; position < TEST_DOMAIN_COUNT; position++) {
        rg_monomials line = test_staircase(context, TEST_SHAPE_POSITION, 3, position == 1 ? 2 : 3);
        ideal made =
            new_ideal(context, test_domain(context, position), 3, line, (rg_order){.kind = RG_LEX});
        check_every_algorithm(&made);
    }
}

/* Large enough for blocks of candidates, and for failing pairs to be sifted. */
static void the_papers_families(rg_context *context) {
    rg_domain domain = test_finite_domain(context, "2147483647", 1);
    for (int family = TEST_SIMPLEX; family <= TEST_L_SHAPE; family++) {
        for (int n = 2; n <= 3; n++) {
            rg_monomials staircase =
                test_staircase(context, (test_family)family, n, n == 2 ? 9 : 4);
            ideal made = new_ideal(context, domain, n, staircase, (rg_order){.kind = RG_DRL});
            check_every_algorithm(&made);
        }
    }
}

static void many_dimensions(rg_context *context) {
    enum { DIMENSION = 64, SIZE = 3 };
    static const char *const NAMES[] = {"adaptive-bms", "adaptive-scalar-fglm",
                                        "adaptive-polynomial-scalar-fglm", "shape-position"};
    rg_domain domain = test_finite_domain(context, "2147483647", 1);
    rg_monomials line = test_staircase(context, TEST_SHAPE_POSITION, DIMENSION, SIZE);
    test_sequence *sequence = test_exponentials(context, domain, DIMENSION, line, NULL);
    for (size_t i = 0; i < sizeof NAMES / sizeof *NAMES; i++) {
        rg_guess_request request = {
            domain,
            test_oracle(sequence),
            {.kind = RG_LEX},
            NAMES[i],
            .options = {.has_staircase_size = true, .staircase_size = SIZE, .skip_verify = true}};
        rg_guess_result result;
        assert_succeeds(context, rg_guess(context, &result, &request));
        assert_guessed(sequence, &result);
        assert_in_range(sequence->asked->list.count, (DIMENSION + 1) * SIZE,
                        (DIMENSION + 2) * SIZE);
    }
}

/* The changed sequence is the sum of exponentials on the points' images under the matrix. */
static void move_points(test_sequence *sequence, const fmpq *matrix) {
    rg_pool *pool = sequence->context->pool;
    test_sequence form = *sequence;
    form.dimension = 1;
    form.staircase.count = 2;
    fmpq *moved = rg_rationals_new(pool, 2 * sequence->staircase.count);
    for (size_t i = 0; i < 2 * sequence->staircase.count; i++) {
        form.weights = (fmpq *)matrix + 2 * (i % 2);
        form.points = sequence->points + 2 * (i / 2);
        test_term(&form, moved + i, (rg_exponent[]){1});
    }
    sequence->points = moved;
}

static void a_drawn_change_of_variables_separates_the_points(rg_context *context) {
    for (size_t position = 0; position < TEST_DOMAIN_COUNT; position++) {
        rg_domain domain = test_domain(context, position);
        rg_monomials square = test_box(context, 2, (rg_exponent[]){2, 2});
        test_sequence *sequence = test_exponentials(context, domain, 2, square, NULL);
        rg_guess_request request = {domain,
                                    test_oracle(sequence),
                                    {.kind = RG_LEX},
                                    "shape-position",
                                    .options = {.has_staircase_size = true, .staircase_size = 4}};
        rg_guess_result result;
        assert_int_equal(rg_guess(context, &result, &request), RG_NOT_SHAPE_POSITION);
        if (sequence->field && fmpz_bits(sequence->field->cardinality) < 30) {
            continue;
        }
        request.terms = test_oracle(sequence);
        request.options.change_variables = true;
        context->stats = (rg_stats){0};
        assert_succeeds(context, rg_guess(context, &result, &request));
        assert_int_equal(context->stats.queries, test_simplex(context, 2, 7).count);
        assert_int_equal(context->stats.queries + context->stats.verification_queries,
                         sequence->asked->list.count);
        assert_int_equal(result.verdict, RG_CONFIRMED);
        move_points(sequence, result.change_of_variables);
        sequence->staircase = test_staircase(context, TEST_SHAPE_POSITION, 2, 4);
        assert_guessed(sequence, &result);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(random_ideals_over_every_domain),
        CORE_TEST(shape_position_over_every_domain),
        CORE_TEST(the_papers_families),
        CORE_TEST(many_dimensions),
        CORE_TEST(a_drawn_change_of_variables_separates_the_points),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
