/* `auto` against plain linear algebra, on sequences that are anything but generic. */
#include "core/linalg/matrix.h"
#include "core/poly/mpoly.h"
#include "tests/core/random_orders.h"
#include "tests/core/sequences.h"

enum { MAX_DIMENSION = 3, PRODUCTS = 3, LENGTH = 1024 };

/* A sum of products of one-dimensional recurrent sequences modulo a small prime, rich in zeros. */
static struct {
    int dimension;
    int64_t prime;
    int64_t factors[PRODUCTS][MAX_DIMENSION][LENGTH];
    rg_exponent sides[MAX_DIMENSION]; /* The staircase lies in this box. */
} mixture;

static int64_t mixture_term(const rg_exponent *index) {
    int64_t sum = 0;
    for (int i = 0; i < PRODUCTS; i++) {
        int64_t product = 1;
        for (int k = 0; k < mixture.dimension; k++) {
            assert_true(index[k] < LENGTH);
            product = product * mixture.factors[i][k][index[k]] % mixture.prime;
        }
        sum += product;
    }
    return sum % mixture.prime;
}

static int64_t sparse_digit(rg_random *random) {
    return rg_random_below(random, 3) ? (int64_t)rg_random_below(random, mixture.prime) : 0;
}

static test_sequence *draw_mixture(rg_context *context, int n) {
    static const char *const PRIMES[] = {"2", "3", "5", "65521"};
    rg_random *random = &context->random;
    rg_domain domain = test_finite_domain(context, PRIMES[rg_random_below(random, 4)], 1);
    mixture.dimension = n;
    mixture.prime = fmpz_get_si(domain.characteristic);
    for (int k = 0; k < n; k++) {
        mixture.sides[k] = 0;
        for (int i = 0; i < PRODUCTS; i++) {
            size_t order = 1 + rg_random_below(random, n == 1 ? 8 : n == 2 ? 3 : 1 + (i == 0));
            int64_t *u = mixture.factors[i][k], recurrence[8];
            for (size_t j = 0; j < order; j++) {
                u[j] = sparse_digit(random);
                recurrence[j] = sparse_digit(random);
            }
            for (size_t at = order; at < LENGTH; at++) {
                u[at] = 0;
                for (size_t j = 0; j < order; j++) {
                    u[at] = (u[at] + recurrence[j] * u[at - order + j]) % mixture.prime;
                }
            }
            mixture.sides[k] += order;
        }
    }
    return test_sequence_of(context, domain, n, mixture_term);
}

/* The true basis, from the echelon form of the whole Hankel matrix of a box. */
static rg_guess_result plain_guess(rg_context *context, const test_sequence *u, rg_order given) {
    rg_pool *pool = context->pool;
    int n = u->dimension;
    rg_ring ring = {u->field, rg_ordering_new(pool, &given, n, NULL)};
    rg_exponent wider[MAX_DIMENSION];
    for (int k = 0; k < n; k++) {
        wider[k] = mixture.sides[k] + 1;
    }
    rg_monomials rows = test_box(context, n, mixture.sides), columns = test_box(context, n, wider);
    rg_monomials_sort(pool, ring.order, &columns);
    rg_matrix hankel = rg_matrix_new(pool, u->field, rows.count, columns.count);
    for (size_t i = 0; i < rows.count * columns.count; i++) {
        rg_monomial index = {0};
        rg_monomial_mul(index, rg_monomial_at(rows.exponents, i / columns.count, n),
                        rg_monomial_at(columns.exponents, i % columns.count, n), n);
        rg_set_integer(u->field, rg_at(u->field, hankel.entries, i), mixture_term(index));
    }
    rg_matrix kernel = rg_matrix_nullspace(pool, u->field, hankel);
    rg_guess_result truth = {.basis = RG_NEW(pool, rg_relation, kernel.rows)};
    rg_monomials leads = {0};
    for (size_t i = 0; i < kernel.rows; i++) {
        rg_mpoly f = rg_mpoly_from_terms(pool, ring, columns.exponents,
                                         rg_matrix_at(u->field, kernel, i, 0), columns.count);
        if (rg_monomials_find_divisor(&leads, f.exponents, n) == leads.count) {
            rg_monomials_push(pool, &leads, f.exponents, n);
            truth.basis[truth.count++].polynomial = rg_mpoly_export(pool, u->field, n, &f);
        }
    }
    assert_true(rg_staircase_below(pool, ring.order, &truth.staircase, &leads));
    return truth;
}

static rg_guess_result guess(rg_context *context, rg_guess_request request) {
    rg_guess_result result;
    assert_succeeds(context, rg_guess(context, &result, &request));
    return result;
}

static void assert_same_basis(rg_context *context, const rg_guess_result *a,
                              const rg_guess_result *b, int n) {
    assert_string_equal(test_basis_text(context, a, n), test_basis_text(context, b, n));
    assert_int_equal(a->staircase.count, b->staircase.count);
}

/* S * (S + LM(G)), and each other term of a box with a chance of `eighths` in 8. */
static rg_monomials table_shape(rg_context *context, const rg_guess_result *truth, int n,
                                uint64_t eighths) {
    rg_monoset *shape = rg_monoset_new(context->pool, n);
    rg_monoset_add(shape, (rg_monomial){0});
    rg_monoset_add_products(shape, &truth->staircase, &truth->staircase);
    for (size_t i = 0; i < truth->count; i++) {
        rg_monoset_add_products(shape, &truth->staircase,
                                &(rg_monomials){1, truth->basis[i].polynomial.exponents});
    }
    rg_monomials box = test_box(context, n, (rg_exponent[]){n == 1 ? 60 : 11, 9, 4});
    for (size_t i = 0; i < box.count; i++) {
        if (rg_random_below(&context->random, 8) < eighths) {
            rg_monoset_add(shape, rg_monomial_at(box.exponents, i, n));
        }
    }
    return shape->list;
}

static void any_table_that_holds_enough_gives_the_true_basis(rg_context *context) {
    for (int trial = 0; trial < 300; trial++) {
        int n = 1 + trial % MAX_DIMENSION;
        test_sequence *u = draw_mixture(context, n);
        rg_order order = test_random_order(context, n);
        rg_guess_result truth = plain_guess(context, u, order);
        for (uint64_t eighths = 0; eighths <= 8; eighths += 4) {
            rg_terms table = test_table(u, table_shape(context, &truth, n, eighths));
            rg_guess_result result = guess(
                context, (rg_guess_request){.domain = u->domain, .terms = table, .order = order});
            assert_same_basis(context, &result, &truth, n);
            assert_true(result.closed);
        }
    }
}

static void an_oracle_with_a_bound_gives_the_true_basis(rg_context *context) {
    for (int trial = 0; trial < 200; trial++) {
        int n = 1 + trial % MAX_DIMENSION;
        test_sequence *u = draw_mixture(context, n);
        rg_order order = test_random_order(context, n);
        rg_guess_result truth = plain_guess(context, u, order);
        rg_guess_options options = {.has_staircase_size = true,
                                    .staircase_size = truth.staircase.count + trial % 5,
                                    .skip_verify = trial % 2};
        rg_guess_result result =
            guess(context, (rg_guess_request){u->domain, test_oracle(u), order, NULL, options});
        assert_same_basis(context, &result, &truth, n);
        assert_true(options.skip_verify || result.verdict == RG_CONFIRMED);
    }
}

static void an_oracle_needs_no_bound_and_few_terms(rg_context *context) {
    const struct {
        test_family family;
        int dimension;
        uint32_t side;
        rg_order_kind order;
    } cases[] = {{TEST_SHAPE_POSITION, 1, 700, RG_DRL}, {TEST_SHAPE_POSITION, 3, 150, RG_LEX},
                 {TEST_SHAPE_POSITION, 8, 40, RG_LEX},  {TEST_SIMPLEX, 2, 13, RG_DRL},
                 {TEST_SIMPLEX, 3, 5, RG_DEGLEX},       {TEST_L_SHAPE, 3, 15, RG_DRL},
                 {TEST_RECTANGLE, 2, 12, RG_LEX},       {TEST_L_SHAPE, 2, 40, RG_LEX},
                 {TEST_RECTANGLE, 3, 7, RG_DRL}};
    rg_domain domain = test_finite_domain(context, "2147483647", 1);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        int n = cases[i].dimension;
        rg_order order = {.kind = cases[i].order};
        test_sequence *u = test_exponentials(
            context, domain, n, test_staircase(context, cases[i].family, n, cases[i].side), &order);
        rg_guess_result result = guess(
            context, (rg_guess_request){.domain = domain, .terms = test_oracle(u), .order = order});
        assert_guessed(u, &result);
        assert_int_equal(result.verdict, RG_CONFIRMED);
        size_t needed = test_products(context, n, u->staircase, test_closed_staircase(u)).count;
        assert_in_range(u->asked->list.count, needed, needed * 3 / 2 + 64);
        assert_in_range(u->round_trips, 1, 50);
    }
}

/* Large enough for the layers and the blocks; the small prime makes singular minors on the way. */
static void large_staircases_take_the_fast_paths(rg_context *context) {
    static const char *const PRIMES[] = {"251", "2147483647"};
    const struct {
        rg_monomials staircase;
        int dimension;
        rg_order_kind order;
    } cases[] = {{test_staircase(context, TEST_SIMPLEX, 2, 19), 2, RG_DRL},
                 {test_staircase(context, TEST_SIMPLEX, 3, 9), 3, RG_DEGLEX},
                 {test_box(context, 2, (rg_exponent[]){17, 19}), 2, RG_DRL},
                 {test_box(context, 2, (rg_exponent[]){4, 50}), 2, RG_LEX},
                 {test_box(context, 3, (rg_exponent[]){2, 2, 40}), 3, RG_LEX},
                 {test_staircase(context, TEST_L_SHAPE, 2, 40), 2, RG_LEX},
                 {test_staircase(context, TEST_SHAPE_POSITION, 5, 200), 5, RG_LEX}};
    for (size_t i = 0; i < 2 * sizeof cases / sizeof *cases; i++) {
        int n = cases[i / 2].dimension;
        rg_domain domain = test_finite_domain(context, PRIMES[i % 2], 1);
        rg_order order = {.kind = cases[i / 2].order};
        test_sequence *u = test_exponentials(context, domain, n, cases[i / 2].staircase, &order);
        rg_monomials closed = test_closed_staircase(u);
        rg_monomials shape = test_products(context, n, i % 2 ? u->staircase : closed, closed);
        rg_guess_result result = guess(
            context,
            (rg_guess_request){.domain = domain, .terms = test_table(u, shape), .order = order});
        assert_guessed(u, &result);
        result = guess(
            context, (rg_guess_request){.domain = domain, .terms = test_oracle(u), .order = order});
        assert_guessed(u, &result);
    }
}

static int64_t binomial(const rg_exponent *index) {
    int64_t value = 1;
    for (int64_t k = 0; k < index[1]; k++) {
        value = value * (index[0] - k) / (k + 1);
    }
    return value;
}

static void pascals_rule_is_found_in_every_order(rg_context *context) {
    test_sequence *u = test_sequence_of(context, (rg_domain){0}, 2, binomial);
    rg_terms table = test_table(u, test_box(context, 2, (rg_exponent[]){14, 14}));
    for (int trial = 0; trial < 24; trial++) {
        rg_order order = test_random_order(context, 2);
        rg_guess_result result = guess(context, (rg_guess_request){.terms = table, .order = order});
        assert_int_equal(result.verdict, RG_PARTIAL);
        size_t confirmed = 0;
        for (size_t i = 0; i < result.count; i++) {
            if (result.basis[i].verdict == RG_CONFIRMED) {
                confirmed++;
                assert_string_equal(test_polynomial_text(context, &result.basis[i].polynomial, 2),
                                    "x*y - y - 1");
            }
        }
        assert_int_equal(confirmed, 1);
    }
}

static int64_t periodic_rows_of_noise(const rg_exponent *index) {
    return (int64_t)(rg_random_word(&(rg_random){index[0] * 100 + index[1] % 30}) >> 40);
}

static void a_single_row_gives_the_relation_along_it(rg_context *context) {
    test_sequence *u = test_sequence_of(context, (rg_domain){0}, 2, periodic_rows_of_noise);
    rg_terms table = test_table(u, test_box(context, 2, (rg_exponent[]){1, 90}));
    rg_guess_result result = guess(context, (rg_guess_request){.terms = table});
    assert_string_equal(test_basis_text(context, &result, 2), "y^30 - 1");
    assert_false(result.closed);
}

static void any_one_hole_is_worked_around(rg_context *context) {
    for (int n = 1; n <= 2; n++) {
        rg_domain domain = test_finite_domain(context, "2147483647", 1);
        test_sequence *u = test_exponentials(context, domain, n,
                                             test_staircase(context, TEST_RECTANGLE, n, 4), NULL);
        rg_monomials box = test_box(context, n, (rg_exponent[]){n == 1 ? 24 : 12, 8});
        for (size_t hole = 0; hole < box.count; hole++) {
            rg_monomials shape = rg_monomials_copy(context->pool, &box, n);
            rg_monomial_set(rg_monomial_at(shape.exponents, hole, n),
                            rg_monomial_at(shape.exponents, --shape.count, n), n);
            rg_guess_result result =
                guess(context, (rg_guess_request){.domain = domain, .terms = test_table(u, shape)});
            assert_guessed(u, &result);
        }
    }
}

static int64_t constant_then_linear(const rg_exponent *index) {
    return index[0] < 12 ? 1 : index[0];
}

static void a_far_failure_sends_auto_back_to_work(rg_context *context) {
    for (int n = 1; n <= 2; n++) {
        test_sequence *u = test_sequence_of(context, (rg_domain){0}, n, constant_then_linear);
        rg_guess_result result = guess(context, (rg_guess_request){.terms = test_oracle(u)});
        assert_string_equal(test_basis_text(context, &result, n),
                            n == 1 ? "x^14 - 2*x^13 + x^12" : "y - 1; x^14 - 2*x^13 + x^12");
        assert_int_equal(result.verdict, RG_CONFIRMED);
    }
}

static int64_t noise(const rg_exponent *index) {
    return (int64_t)(rg_random_word(&(rg_random){index[0]}) >> 1);
}

static void an_oracle_without_relations_ends_at_its_budget(rg_context *context) {
    for (int n = 1; n <= 2; n++) {
        test_sequence *u = test_sequence_of(context, (rg_domain){0}, n, noise);
        rg_guess_request request = {.terms = test_oracle(u)};
        u->oracle.max_queries = 150;
        rg_guess_result result;
        assert_int_equal(rg_guess(context, &result, &request), RG_LIMIT_EXCEEDED);
        assert_in_range(u->asked->list.count, 100, 150);
        request.terms = test_oracle(u);
        request.options =
            (rg_guess_options){.has_staircase_size = true, .staircase_size = 1000000000};
        assert_int_equal(rg_guess(context, &result, &request), RG_LIMIT_EXCEEDED);
        assert_int_equal(u->asked->list.count, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(any_table_that_holds_enough_gives_the_true_basis),
        CORE_TEST(an_oracle_with_a_bound_gives_the_true_basis),
        CORE_TEST(an_oracle_needs_no_bound_and_few_terms),
        CORE_TEST(large_staircases_take_the_fast_paths),
        CORE_TEST(pascals_rule_is_found_in_every_order),
        CORE_TEST(a_single_row_gives_the_relation_along_it),
        CORE_TEST(any_one_hole_is_worked_around),
        CORE_TEST(a_far_failure_sends_auto_back_to_work),
        CORE_TEST(an_oracle_without_relations_ends_at_its_budget),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
