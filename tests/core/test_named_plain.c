/* Each named algorithm against a slow, plain version, on random sequences over tiny fields, where
 * every degenerate case comes up. The oracle shows which terms are read. */
#include "tests/core/plain_guess.h"
#include "tests/core/random_orders.h"

enum { ROUNDS = 250 };

/* A formula has no state of its own, so the sequence in hand is described here. */
static struct {
    uint64_t salt, p, one_in;
    int dimension;
} drawn;

static int64_t drawn_term(const rg_exponent *index) {
    rg_random random = {drawn.salt};
    for (int k = 0; k < drawn.dimension; k++) {
        random.state = rg_random_word(&random) + index[k];
    }
    return rg_random_below(&random, drawn.one_in) ? 0 : (int64_t)rg_random_below(&random, drawn.p);
}

typedef struct {
    plain_input in;
    test_sequence *sequence;
    rg_guess_request request;
    rg_guess_result result;
    int n;
} trial;

static size_t below(rg_context *context, size_t bound) {
    return rg_random_below(&context->random, bound);
}

static trial new_trial(rg_context *context, const char *algorithm, int n, bool takes_lex) {
    static const char *const PRIMES[] = {"2", "3", "5", "251"};
    rg_domain domain = test_finite_domain(context, PRIMES[below(context, 4)], 1);
    n = n ? n : 1 + (int)below(context, 3);
    drawn.salt = rg_random_word(&context->random);
    drawn.p = fmpz_get_ui(domain.characteristic);
    drawn.one_in = below(context, 2) ? 1 : 1 + below(context, 8);
    drawn.dimension = n;
    rg_order order = test_random_order(context, n);
    while (order.kind == RG_LEX && !takes_lex) {
        order = test_random_order(context, n);
    }
    trial t = {.in = {context, rg_ordering_new(context->pool, &order, n, NULL), (int64_t)drawn.p,
                      drawn_term, rg_monoset_new(context->pool, n)},
               .sequence = test_sequence_of(context, domain, n, drawn_term),
               .n = n};
    t.request = (rg_guess_request){domain, test_oracle(t.sequence), order, algorithm,
                                   .options = {.skip_reduce = true, .skip_verify = true}};
    t.request.options.trace = below(context, 8) == 0;
    return t;
}

/* One of the first `count` monomials, or in LEX one of low degree. */
static const rg_exponent *draw_monomial(const trial *t, size_t count) {
    rg_context *context = t->in.context;
    rg_exponent *a = RG_NEW(context->pool, rg_exponent, t->n);
    for (size_t steps = below(context, count); steps > 0; steps--) {
        if (rg_ordering_is_graded(t->in.order)) {
            rg_ordering_next(t->in.order, a);
        } else {
            a[below(context, (size_t)t->n)] += steps % 6 == 0;
        }
    }
    return a;
}

static rg_monomials up_to(const trial *t, const rg_exponent *stop) {
    rg_monomials list = {0};
    for (rg_monomial a = {0}; rg_compare(t->in.order, a, stop) <= 0;) {
        rg_monomials_push(t->in.context->pool, &list, a, t->n);
        rg_ordering_next(t->in.order, a);
    }
    return list;
}

static rg_status guess(trial *t) {
    t->in.context->stats = (rg_stats){0};
    return rg_guess(t->in.context, &t->result, &t->request);
}

static void assert_same_set(const rg_monoset *set, rg_monomials list) {
    assert_int_equal(set->list.count, list.count);
    for (size_t i = 0; i < list.count; i++) {
        assert_true(rg_monoset_has(set, rg_monomial_at(list.exponents, i, set->dimension)));
    }
}

static void assert_same_answer(const trial *t, const plain_result *plain) {
    assert_same_set(plain->staircase, t->result.staircase);
    assert_int_equal(t->result.count, plain->leads.count);
    for (size_t i = 0; i < t->result.count; i++) {
        assert_true(
            plain_equal(plain_from(&t->in, &t->result.basis[i].polynomial), plain->basis[i]));
    }
    assert_int_equal(t->in.context->stats.queries, t->in.read->list.count);
    if (t->request.terms.oracle) {
        assert_same_set(t->sequence->asked, t->in.read->list);
    }
}

static rg_monoset *shifts_of(const trial *t, const rg_relation *g) {
    rg_monoset *shifts = rg_monoset_new(t->in.context->pool, t->n);
    for (size_t i = 0; i < g->shift.corners.count; i++) {
        rg_staircase_include(shifts, rg_monomial_at(g->shift.corners.exponents, i, t->n));
    }
    assert_int_equal(shifts->list.count, g->shift.count);
    assert_int_equal(rg_shift_of(t->in.context->pool, &shifts->list, t->n).corners.count,
                     g->shift.corners.count);
    return shifts;
}

static void assert_shifts_hold(const trial *t, const rg_relation *relations, size_t count) {
    for (size_t i = 0; i < count; i++) {
        plain_polynomial g = plain_from(&t->in, &relations[i].polynomial);
        const rg_monoset *shifts = shifts_of(t, &relations[i]);
        for (size_t j = 0; j < shifts->list.count; j++) {
            assert_int_equal(plain_bracket(&t->in, rg_monoset_at(shifts, j), g), 0);
        }
    }
}

/* The monomials whose products by all of `factors` are among `terms`. */
static rg_monomials quotients(const trial *t, rg_monomials terms, rg_monomials factors) {
    const rg_monoset *known = rg_monoset_from(t->in.context->pool, &terms, t->n);
    rg_monomials shifts = {0};
    for (size_t i = 0; i < terms.count; i++) {
        rg_monomial product;
        size_t j = factors.count;
        while (j > 0 && (rg_monomial_mul(product, rg_monoset_at(known, i),
                                         rg_monomial_at(factors.exponents, j - 1, t->n), t->n),
                         rg_monoset_has(known, product))) {
            j--;
        }
        if (j == 0) {
            rg_monomials_push(t->in.context->pool, &shifts, rg_monoset_at(known, i), t->n);
        }
    }
    return shifts;
}

static void check_bms(trial *t, rg_monomials visited, size_t bound) {
    assert_succeeds(t->in.context, guess(t));
    plain_result plain = plain_bms(&t->in, visited, bound);
    assert_same_answer(t, &plain);
    assert_int_equal(t->in.context->stats.relation_tests, plain.tests);
    assert_int_equal(t->in.context->stats.skipped_tests, plain.skipped);
    for (size_t i = 0; i < t->result.count; i++) {
        rg_monomials lead = {1, t->result.basis[i].polynomial.exponents};
        assert_same_set(shifts_of(t, &t->result.basis[i]), quotients(t, visited, lead));
    }
}

static void bms_makes_the_plain_steps(rg_context *context) {
    for (int round = 0; round < ROUNDS; round++) {
        trial t = new_trial(context, "bms", 0, false);
        t.request.options.stop = draw_monomial(&t, 60);
        check_bms(&t, up_to(&t, t.request.options.stop), SIZE_MAX);
        assert_shifts_hold(&t, t.result.basis, t.result.count);
        assert_int_equal(t.sequence->round_trips, 1);
    }
}

static void adaptive_bms_skips_the_plain_tests(rg_context *context) {
    for (int round = 0; round < 2 * ROUNDS; round++) {
        trial t = new_trial(context, "adaptive-bms", 0, true);
        bool is_graded = rg_ordering_is_graded(t.in.order);
        size_t bound = 1 + below(context, is_graded ? 14 : 6);
        const rg_exponent *stop = t.request.options.stop = draw_monomial(&t, is_graded ? 90 : 50);
        t.request.options.has_staircase_size = true;
        t.request.options.staircase_size = bound;
        check_bms(&t, is_graded ? up_to(&t, stop) : plain_up_to(&t.in, stop, 2 * bound - 1), bound);
    }
}

static void scalar_fglm_solves_the_plain_systems(rg_context *context) {
    for (int round = 0; round < ROUNDS; round++) {
        trial t = new_trial(context, "scalar-fglm", 0, true);
        rg_guess_options *options = &t.request.options;
        options->has_degree = true;
        options->degree = (uint32_t)below(context, (size_t)(9 / t.n));
        options->close = below(context, 2);
        assert_succeeds(context, guess(&t));
        plain_result plain = plain_scalar_fglm(&t.in, options->degree, options->close);
        assert_same_answer(&t, &plain);
        assert_shifts_hold(&t, t.result.basis, t.result.count);
        assert_in_range(t.sequence->round_trips, 1, 1 + options->close);
    }
}

static void check_greedy(rg_context *context, const char *algorithm, bool may_check_early) {
    for (int round = 0; round < ROUNDS; round++) {
        trial t = new_trial(context, algorithm, 0, true);
        rg_guess_options *options = &t.request.options;
        options->has_staircase_size = drawn.p > 3 || below(context, 2);
        options->staircase_size = 1 + below(context, 30);
        options->check_early = may_check_early && below(context, 2);
        size_t bound = options->has_staircase_size ? options->staircase_size : SIZE_MAX;
        plain_result plain = plain_adaptive_scalar_fglm(&t.in, bound, options->check_early);
        if (below(context, 2)) { /* A table, with terms to spare that must not count as read. */
            t.request.terms = test_table(t.sequence, test_products(context, t.n, t.in.read->list,
                                                                   test_simplex(context, t.n, 2)));
        }
        rg_status status = guess(&t);
        if (bound != SIZE_MAX && plain.staircase->list.count < bound) {
            assert_int_equal(status, RG_STAIRCASE_NOT_REACHED);
            continue;
        }
        assert_succeeds(context, status);
        assert_same_answer(&t, &plain);
        assert_shifts_hold(&t, t.result.basis, t.result.count);
    }
}

static void adaptive_scalar_fglm_takes_the_plain_walk(rg_context *context) {
    check_greedy(context, "adaptive-scalar-fglm", true);
}

static void adaptive_polynomial_scalar_fglm_takes_the_plain_walk(rg_context *context) {
    check_greedy(context, "adaptive-polynomial-scalar-fglm", false);
}

/* The staircase is least: no monomial of it leads a polynomial that holds on all of its shifts. */
static void check_division(trial *t, rg_monomials terms, bool is_segment) {
    assert_succeeds(t->in.context, guess(t));
    assert_same_set(t->sequence->asked, terms);
    assert_true(t->result.closed);
    assert_shifts_hold(t, t->result.basis, t->result.count);
    for (size_t i = 0; i < t->result.count; i++) {
        rg_monomials columns = up_to(t, t->result.basis[i].polynomial.exponents);
        assert_same_set(shifts_of(t, &t->result.basis[i]), quotients(t, terms, columns));
    }
    for (size_t i = 0; is_segment && i < t->result.staircase.count; i++) {
        const rg_exponent *s = rg_monomial_at(t->result.staircase.exponents, i, t->n);
        rg_monomials columns = up_to(t, s), rows = quotients(t, terms, columns);
        columns.count--;
        assert_false(plain_fit(&t->in, NULL, s, columns, rows));
    }
}

static void polynomial_scalar_fglm_finds_the_least_staircase(rg_context *context) {
    for (int round = 0; round < ROUNDS; round++) {
        trial t = new_trial(context, "polynomial-scalar-fglm", 0, false);
        bool has_rows = round % 2;
        t.request.options.stop = draw_monomial(&t, has_rows ? 20 : 100);
        rg_monomials terms = up_to(&t, t.request.options.stop);
        if (has_rows) {
            t.request.options.rows = draw_monomial(&t, 20);
            terms = test_products(context, t.n, terms, up_to(&t, t.request.options.rows));
        }
        check_division(&t, terms, !has_rows);
    }
}

/* Even where many relations fit, both return the cofactor of the extended Euclidean algorithm. */
static void berlekamp_massey_is_polynomial_scalar_fglm_in_one_dimension(rg_context *context) {
    for (int round = 0; round < ROUNDS; round++) {
        trial t = new_trial(context, "berlekamp-massey", 1, true);
        t.request.options.stop = draw_monomial(&t, 60);
        check_division(&t, up_to(&t, t.request.options.stop), true);
        const char *relation = test_basis_text(context, &t.result, 1);
        t.request.algorithm = "polynomial-scalar-fglm";
        t.request.terms = test_oracle(t.sequence);
        assert_succeeds(context, guess(&t));
        assert_string_equal(test_basis_text(context, &t.result, 1), relation);
    }
}

static void border_basis_has_the_staircase_of_bms(rg_context *context) {
    for (int round = 0; round < ROUNDS; round++) {
        trial t = new_trial(context, "border-basis", 0, false);
        t.request.options.has_degree = true;
        uint32_t degree = t.request.options.degree = (uint32_t)below(context, (size_t)(18 / t.n));
        assert_succeeds(context, guess(&t));
        rg_monomials terms = rg_monomials_to_degree(context->pool, t.in.order, degree, NULL);
        assert_same_set(t.sequence->asked, terms);
        assert_shifts_hold(&t, t.result.basis, t.result.count);
        assert_shifts_hold(&t, t.result.border_basis, t.result.border_count);
        assert_true(t.result.closed);
        size_t size = t.result.staircase.count;
        rg_monomials closed =
            test_products(context, t.n, t.result.staircase, test_simplex(context, t.n, 1));
        assert_int_equal(size + t.result.border_count, rg_max(closed.count, 1));
        if (t.request.order.kind != RG_WEIGHTED) {
            assert_same_set(plain_bms(&t.in, terms, SIZE_MAX).staircase, t.result.staircase);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(bms_makes_the_plain_steps),
        CORE_TEST(adaptive_bms_skips_the_plain_tests),
        CORE_TEST(scalar_fglm_solves_the_plain_systems),
        CORE_TEST(adaptive_scalar_fglm_takes_the_plain_walk),
        CORE_TEST(adaptive_polynomial_scalar_fglm_takes_the_plain_walk),
        CORE_TEST(polynomial_scalar_fglm_finds_the_least_staircase),
        CORE_TEST(berlekamp_massey_is_polynomial_scalar_fglm_in_one_dimension),
        CORE_TEST(border_basis_has_the_staircase_of_bms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
