#include "core/field/field.h"
#include "tests/core/harness.h"

static void fermat_holds(rg_context *context) {
    for (size_t d = 1; d < TEST_DOMAIN_COUNT; d++) {
        rg_domain domain = test_domain(context, d);
        rg_field *field = rg_field_new(context->pool, &domain);
        RG_SCALAR(field, a);
        RG_SCALAR(field, b);
        for (int round = 0; round < 50; round++) {
            rg_vec_random(field, a, 1, &context->random);
            rg_pow(field, b, a, field->cardinality);
            assert_true(rg_equal(field, a, b));
            if (!rg_is_zero(field, a)) {
                rg_inv(field, b, a);
                rg_vec_dot(field, b, a, b, 1);
                assert_true(rg_equal(field, b, field->one));
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {CORE_TEST(fermat_holds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
