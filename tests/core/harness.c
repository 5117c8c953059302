#include "tests/core/harness.h"

#include <stdlib.h>

typedef struct {
    const core_test *test;
    rg_context *context;
} call;

static void run_body(void *argument) {
    const call *c = argument;
    c->test->body(c->context);
}

void run_core_test(void **state) {
    static bool has_printed_seed;
    const char *text = getenv("RELGUESS_TEST_SEED");
    rg_settings settings = {.seed = text ? strtoull(text, NULL, 10) : 1};
    if (!has_printed_seed) {
        print_message("RELGUESS_TEST_SEED=%llu\n", (unsigned long long)settings.seed);
        has_printed_seed = true;
    }
    call c = {*state, rg_context_new(&settings)};
    rg_error error;
    rg_status status = rg_try(run_body, &c, &error);
    rg_context_free(c.context);
    if (status != RG_OK) {
        fail_msg("%s", error.message);
    }
}

void assert_succeeds(const rg_context *context, rg_status status) {
    if (status != RG_OK) {
        fail_msg("%s (at \"%s\")", context->error.message, context->error.pointer);
    }
}
