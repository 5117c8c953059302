/* The tables of roots grow while other threads read them. */
#include "core/base/parallel.h"
#include "core/poly/upoly.h"
#include "tests/core/harness.h"

enum { JOBS = 12 };

/* The square of 1 + x + ... + x^(n-1) has n as its middle coefficient. */
static void square_ones(void *middles, size_t job) {
    rg_pool *pool = rg_pool_new_root(SIZE_MAX);
    const rg_field *field = rg_field_new_prime(pool, UINT64_MAX - 58);
    size_t length = (size_t)256 << job / 2;
    uint64_t *ones = RG_NEW(pool, uint64_t, length);
    for (size_t i = 0; i < length; i++) {
        ones[i] = 1;
    }
    rg_upoly a = {(rg_elt *)ones, length}, square = rg_upoly_mul(pool, field, a, a);
    ((uint64_t *)middles)[job] = ((const uint64_t *)square.coefficients)[length - 1];
    rg_pool_free(pool);
}

static void threads_share_the_roots(rg_context *context) {
    uint64_t *middles = RG_NEW(context->pool, uint64_t, JOBS);
    rg_parallel_for(4, JOBS, square_ones, middles);
    for (size_t job = 0; job < JOBS; job++) {
        assert_int_equal(middles[job], (size_t)256 << job / 2);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {CORE_TEST(threads_share_the_roots)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
