/* Orders, staircases and division, against their definitions. */
#include "core/poly/mpoly.h"
#include "tests/core/random_orders.h"
#include "tests/core/sequences.h"

enum { SIDE = 6 };
static const rg_exponent SIDES[] = {SIDE, SIDE, SIDE, SIDE};

static const rg_ordering *random_ordering(rg_context *context, int n) {
    rg_order order = test_random_order(context, n);
    return rg_ordering_new(context->pool, &order, n, NULL);
}

static void assert_same_list(rg_monomials a, rg_monomials b, int n) {
    assert_int_equal(a.count, b.count);
    assert_memory_equal(a.exponents, b.exponents, a.count * n * sizeof(rg_exponent));
}

static void orders_differ_where_they_should(rg_context *context) {
    const rg_exponent xz[] = {1, 0, 1}, yy[] = {0, 2, 0}, x[] = {1, 0, 0};
    const struct {
        rg_order order;
        int xz_to_yy, x_to_yy;
    } cases[] = {{{RG_DRL, NULL, NULL}, -1, -1},
                 {{RG_DEGLEX, NULL, NULL}, 1, -1},
                 {{RG_LEX, NULL, NULL}, 1, 1},
                 {{RG_LEX, (int[]){1, 0, 2}, NULL}, -1, -1},
                 {{RG_WEIGHTED, NULL, (uint32_t[]){3, 1, 1}}, 1, 1},
                 {{RG_WEIGHTED, NULL, (uint32_t[]){2, 1, 1}}, 1, -1}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const rg_ordering *order = rg_ordering_new(context->pool, &cases[i].order, 3, NULL);
        assert_int_equal(rg_compare(order, xz, yy), cases[i].xz_to_yy);
        assert_int_equal(rg_compare(order, x, yy), cases[i].x_to_yy);
    }
}

static void next_walks_the_sorted_monomials(rg_context *context) {
    for (int trial = 0; trial < 80; trial++) {
        int n = 1 + trial % 4;
        const rg_ordering *order = random_ordering(context, n);
        rg_monomials sorted = rg_monomials_to_degree(context->pool, order, 9, NULL);
        rg_monomial a = {0};
        for (size_t i = 0; rg_ordering_is_graded(order) && rg_weighted_degree(order, a) <= 9; i++) {
            assert_true(rg_monomial_equal(a, rg_monomial_at(sorted.exponents, i, n), n));
            rg_ordering_next(order, a);
        }
    }
}

static rg_monomials random_corners(rg_context *context, int n) {
    rg_monomials corners = {0};
    for (size_t i = rg_random_below(&context->random, 5); i > 0; i--) {
        rg_monomial a;
        for (int k = 0; k < n; k++) {
            a[k] = (rg_exponent)rg_random_below(&context->random, SIDE - 1);
        }
        rg_monomials_push(context->pool, &corners, a, n);
    }
    return corners;
}

static size_t count_multiples(const rg_monomials *list, const rg_exponent *a, int n) {
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++) {
        count += rg_monomial_divides(a, rg_monomial_at(list->exponents, i, n), n);
    }
    return count;
}

static void staircases_match_their_definitions(rg_context *context) {
    rg_pool *pool = context->pool;
    for (int trial = 0; trial < 60; trial++) {
        int n = 1 + trial % 4;
        const rg_ordering *order = random_ordering(context, n);
        rg_monomials corners = random_corners(context, n), box = test_box(context, n, SIDES);
        rg_monomials inside = {0}, least = {0}, below;
        rg_monomials_sort(pool, order, &box);
        for (size_t i = 0; i < box.count; i++) {
            const rg_exponent *a = rg_monomial_at(box.exponents, i, n);
            if (count_multiples(&corners, a, n) > 0) {
                rg_monomials_push(pool, &inside, a, n);
            } else if (rg_monomials_find_divisor(&least, a, n) == least.count) {
                rg_monomials_push(pool, &least, a, n);
            }
        }
        rg_monoset *staircase = rg_monoset_new(pool, n);
        for (size_t i = 0; i < corners.count; i++) {
            rg_staircase_include(staircase, rg_monomial_at(corners.exponents, i, n));
        }
        assert_int_equal(staircase->list.count, inside.count);
        assert_same_list(rg_staircase_leading(pool, order, staircase), least, n);
        assert_true(rg_staircase_below(pool, order, &below, &least));
        assert_same_list(below, inside, n);
        rg_monomials distinct = rg_monoset_from(pool, &corners, n)->list;
        rg_shift shift = rg_shift_of(pool, &distinct, n);
        for (size_t i = 0; i < distinct.count; i++) {
            const rg_exponent *a = rg_monomial_at(distinct.exponents, i, n);
            assert_int_equal(rg_monoset_has(rg_monoset_from(pool, &shift.corners, n), a),
                             count_multiples(&distinct, a, n) == 1);
        }
    }
}

static void list_a_huge_staircase(void *argument) {
    rg_context *context = argument;
    rg_monomials leading = {2, (rg_exponent[]){1000000000, 0, 0, 1000000000}}, staircase;
    rg_staircase_below(context->pool, rg_ordering_new(context->pool, NULL, 2, NULL), &staircase,
                       &leading);
}

static void endless_and_huge_staircases_are_refused(rg_context *context) {
    rg_monomials leading = {2, (rg_exponent[]){2, 0, 1, 1}}, staircase;
    assert_false(rg_staircase_below(context->pool, rg_ordering_new(context->pool, NULL, 2, NULL),
                                    &staircase, &leading));
    rg_error error;
    assert_int_equal(rg_try(list_a_huge_staircase, context, &error), RG_LIMIT_EXCEEDED);
}

/* The relations of a simplex are a Groebner basis, and are none once a coefficient changes. */
static void the_groebner_test_sees_one_wrong_coefficient(rg_context *context) {
    for (size_t kind = 2; kind < TEST_DOMAIN_COUNT; kind++) {
        rg_domain domain = test_domain(context, kind);
        test_sequence *u = test_exponentials(context, domain, 3,
                                             test_staircase(context, TEST_SIMPLEX, 3, 3), NULL);
        rg_guess_request request = {.domain = domain,
                                    .terms = test_table(u, test_simplex(context, 3, 6))};
        rg_guess_result result;
        assert_succeeds(context, rg_guess(context, &result, &request));
        rg_ring ring = {u->field, rg_ordering_new(context->pool, NULL, 3, NULL)};
        rg_mpoly *basis = RG_NEW(context->pool, rg_mpoly, result.count);
        for (size_t i = 0; i < result.count; i++) {
            basis[i] = rg_mpoly_import(context->pool, ring, &result.basis[i].polynomial);
        }
        assert_true(rg_mpoly_is_groebner(ring, basis, result.count, &context->random));
        rg_mpoly *f = &basis[result.count / 2];
        assert_int_equal(rg_mpoly_normal_form(context->pool, ring, f, basis, result.count).length,
                         0);
        rg_elt *last = rg_at(ring.field, f->coefficients, f->length - 1);
        rg_add(ring.field, last, last, ring.field->one);
        assert_false(rg_mpoly_is_groebner(ring, basis, result.count, &context->random));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(orders_differ_where_they_should),
        CORE_TEST(next_walks_the_sorted_monomials),
        CORE_TEST(staircases_match_their_definitions),
        CORE_TEST(endless_and_huge_staircases_are_refused),
        CORE_TEST(the_groebner_test_sees_one_wrong_coefficient),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
