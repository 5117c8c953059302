#ifndef TESTS_CORE_RANDOM_ORDERS_H
#define TESTS_CORE_RANDOM_ORDERS_H

#include "tests/core/harness.h"

/* An order of any kind, with a random ranking and random weights. */
rg_order test_random_order(rg_context *context, int dimension);

#endif
