/* What every test of the core starts from: cmocka, a seeded generator, and fields of every kind. */
#ifndef TESTS_CORE_HARNESS_H
#define TESTS_CORE_HARNESS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/base/context.h"

/* A test's body gets a fresh context. Its generator starts from RELGUESS_TEST_SEED (default 1),
 * which is printed. A failure that unwinds out of the body fails the test, with its message. */
#define CORE_TEST(body)                                                                            \
    {                                                                                              \
#body, run_core_test, NULL, NULL, &(core_test) {                                           \
            body                                                                                   \
        }                                                                                          \
    }

typedef struct {
    void (*body)(rg_context *context);
} core_test;

void run_core_test(void **state);

/* Checked domains: Q, then finite fields of every kind from tiny to large. */
#define TEST_DOMAIN_COUNT 14
rg_domain test_domain(rg_context *context, size_t position);
/* GF(p^degree), with p in decimal. */
rg_domain test_finite_domain(rg_context *context, const char *p, int degree);

/* Fails the test, with the context's message, unless `status` is RG_OK. */
void assert_succeeds(const rg_context *context, rg_status status);

#endif
