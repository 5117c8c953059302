/* Scalar-FGLM with a matrix large enough to be filled and eliminated on several threads. */
#include "tests/core/sequences.h"

static void scalar_fglm_on_two_threads(rg_context *context) {
    enum { DEGREE = 23 };
    rg_domain domain = test_finite_domain(context, "2147483647", 1);
    rg_monomials staircase = test_staircase(context, TEST_L_SHAPE, 2, DEGREE);
    test_sequence *sequence = test_exponentials(context, domain, 2, staircase, NULL);
    rg_guess_request request = {.domain = domain,
                                .terms = test_table(sequence, test_simplex(context, 2, 2 * DEGREE)),
                                .algorithm = "scalar-fglm"};
    rg_guess_result result;
    context->settings.threads = 2;
    assert_succeeds(context, rg_guess(context, &result, &request));
    assert_guessed(sequence, &result);
    assert_int_equal(context->stats.queries, request.terms.indices.count);
}

int main(void) {
    const struct CMUnitTest tests[] = {CORE_TEST(scalar_fglm_on_two_threads)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
