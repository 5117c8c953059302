/* The order on a module's terms. */
#include "core/syzygy/module.h"

#include <stdlib.h>

int rg_module_compare(const rg_module *module, const rg_exponent *a, const rg_exponent *b) {
    const rg_syzygies_request *request = module->request;
    int n = module->n, by_position = (a[n] > b[n]) - (a[n] < b[n]);
    if (by_position != 0 && request->position_over_term) {
        return by_position;
    }
    rg_monomial shifted_a, shifted_b;
    if (by_position != 0 && request->shifts) {
        rg_monomial_mul(shifted_a, a, rg_monomial_at(request->shifts, a[n], n), n);
        rg_monomial_mul(shifted_b, b, rg_monomial_at(request->shifts, b[n], n), n);
        a = shifted_a;
        b = shifted_b;
    }
    int by_monomial = rg_compare(module->ring.order, a, b);
    return by_monomial != 0 ? by_monomial : by_position;
}

typedef struct {
    const rg_module *module;
    const rg_monomials *terms;
} term_list;

static int compare_listed(const void *a, const void *b, void *argument) {
    const term_list *list = argument;
    int width = list->module->n + 1;
    return rg_module_compare(list->module,
                             rg_monomial_at(list->terms->exponents, *(const uint32_t *)a, width),
                             rg_monomial_at(list->terms->exponents, *(const uint32_t *)b, width));
}

uint32_t *rg_module_rank(rg_pool *pool, const rg_module *module, const rg_monomials *terms) {
    uint32_t *positions = RG_NEW(pool, uint32_t, terms->count);
    for (size_t i = 0; i < terms->count; i++) {
        positions[i] = (uint32_t)i;
    }
    qsort_r(positions, terms->count, sizeof *positions, compare_listed,
            &(term_list){module, terms});
    return positions;
}
