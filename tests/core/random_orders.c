#include "tests/core/random_orders.h"

rg_order test_random_order(rg_context *context, int dimension) {
    int *ranking = RG_NEW(context->pool, int, dimension);
    uint32_t *weights = RG_NEW(context->pool, uint32_t, dimension);
    for (int k = 0; k < dimension; k++) {
        size_t other = rg_random_below(&context->random, (uint64_t)k + 1);
        ranking[k] = ranking[other];
        ranking[other] = k;
        weights[k] = 1 + (uint32_t)rg_random_below(&context->random, 4);
    }
    return (rg_order){(rg_order_kind)rg_random_below(&context->random, 4), ranking, weights};
}
