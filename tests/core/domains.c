#include "tests/core/harness.h"

static const struct {
    const char *p;
    int degree;
} FINITE_FIELDS[TEST_DOMAIN_COUNT - 1] = {
    {"2", 1},
    {"7", 1},
    {"65521", 1},
    {"2147483647", 1},
    {"4294967311", 1},
    {"2305843009213693951", 1},
    {"18446744073709551557", 1},
    {"170141183460469231731687303715884105727", 1},
    {"2", 8},
    {"2", 32},
    {"2", 71},
    {"3", 4},
    {"65521", 3},
};

rg_domain test_finite_domain(rg_context *context, const char *p, int degree) {
    fmpz *characteristic = rg_integers_new(context->pool, 1);
    assert_int_equal(fmpz_set_str(characteristic, p, 10), 0);
    rg_domain domain = {.characteristic = characteristic, .degree = degree};
    assert_succeeds(context, rg_domain_check(context, &domain));
    return domain;
}

rg_domain test_domain(rg_context *context, size_t position) {
    if (position == 0) {
        return (rg_domain){0};
    }
    return test_finite_domain(context, FINITE_FIELDS[position - 1].p,
                              FINITE_FIELDS[position - 1].degree);
}
