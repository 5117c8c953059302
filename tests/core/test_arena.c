#include <string.h>

#include "tests/core/harness.h"

enum { SLOTS = 48, ROUNDS = 1500, PROBE_STEP = 509 };

static void assert_filled(const unsigned char *bytes, size_t count, size_t value) {
    for (size_t i = 0; i < count; i += PROBE_STEP) {
        assert_true(bytes[i] == value && bytes[count - 1 - i] == value);
    }
}

/* Large blocks come and go in any order, across several regions. */
static void large_blocks_start_at_zero_and_never_overlap(rg_context *context) {
    unsigned char *blocks[SLOTS] = {0};
    size_t sizes[SLOTS] = {0};
    for (int round = 0; round < ROUNDS; round++) {
        size_t i = rg_random_below(&context->random, SLOTS);
        assert_filled(blocks[i], sizes[i], i + 1);
        rg_release(blocks[i]);
        sizes[i] = round % 500 == 250 ? 40 << 20 : 256 + rg_random_below(&context->random, 1 << 18);
        blocks[i] = rg_alloc(context->pool, sizes[i], 1);
        assert_int_equal((uintptr_t)blocks[i] % 64, 0);
        assert_filled(blocks[i], sizes[i], 0);
        memset(blocks[i], (int)i + 1, sizes[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {CORE_TEST(large_blocks_start_at_zero_and_never_overlap)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
