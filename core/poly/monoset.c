/* Open addressing. A slot holds a position plus one, and at most half of the slots are taken.
 * Monomials mostly come in runs along the last variable, so a short run hashes to neighbouring
 * slots, and a probe steps over a whole run. */
#include "core/poly/monoset.h"

enum { FIRST_SLOT_COUNT = 16, RUN = 32, PROBE_STEP = RUN + 1 };

static size_t hash(const rg_exponent *a, int n) {
    uint64_t word = 0;
    for (int k = 0; k < n; k++) {
        word = (word + (k == n - 1 ? a[k] / RUN : a[k]) + 1) * 0x9e3779b97f4a7c15u;
        word ^= word >> 29;
    }
    return (size_t)(word * 0xbf58476d1ce4e5b9u >> 32) + a[n - 1] % RUN;
}

static uint32_t *slot_of(const rg_monoset *set, const rg_exponent *a) {
    size_t mask = set->slot_count - 1, i = hash(a, set->dimension) & mask;
    while (set->slots[i] &&
           !rg_monomial_equal(rg_monoset_at(set, set->slots[i] - 1), a, set->dimension)) {
        i = (i + PROBE_STEP) & mask;
    }
    return &set->slots[i];
}

static void make_room(rg_monoset *set, size_t count) {
    if (2 * count <= set->slot_count) {
        return;
    }
    if (count >= UINT32_MAX / 2) {
        rg_fail(RG_LIMIT_EXCEEDED, NULL, "the job needs more than 2^31 monomials; ask for less");
    }
    size_t slot_count = set->slot_count;
    while (slot_count < 2 * count) {
        slot_count *= 2;
    }
    uint32_t *slots = RG_NEW(set->pool, uint32_t, slot_count);
    rg_release(set->slots);
    set->slots = slots;
    set->slot_count = slot_count;
    for (size_t i = 0; i < set->list.count; i++) {
        *slot_of(set, rg_monoset_at(set, i)) = (uint32_t)i + 1;
    }
}

rg_monoset *rg_monoset_new(rg_pool *pool, int dimension) {
    rg_monoset *set = RG_NEW(pool, rg_monoset, 1);
    *set = (rg_monoset){.pool = pool,
                        .dimension = dimension,
                        .slots = RG_NEW(pool, uint32_t, FIRST_SLOT_COUNT),
                        .slot_count = FIRST_SLOT_COUNT};
    return set;
}

rg_monoset *rg_monoset_from(rg_pool *pool, const rg_monomials *list, int dimension) {
    rg_monoset *set = rg_monoset_new(pool, dimension);
    make_room(set, list->count + 1);
    set->list.exponents = rg_alloc(pool, list->count, dimension * sizeof(rg_exponent));
    for (size_t i = 0; i < list->count; i++) {
        rg_monoset_add(set, rg_monomial_at(list->exponents, i, dimension));
    }
    return set;
}

size_t rg_monoset_find(const rg_monoset *set, const rg_exponent *a) {
    return (size_t)*slot_of(set, a) - 1;
}

size_t rg_monoset_add(rg_monoset *set, const rg_exponent *a) {
    make_room(set, set->list.count + 1);
    uint32_t *slot = slot_of(set, a);
    if (!*slot) {
        rg_monomials_push(set->pool, &set->list, a, set->dimension);
        *slot = (uint32_t)set->list.count;
    }
    return *slot - 1;
}

bool rg_monoset_has_parents(const rg_monoset *set, const rg_exponent *a) {
    rg_monomial parent;
    rg_monomial_set(parent, a, set->dimension);
    for (int k = 0; k < set->dimension; k++) {
        if (parent[k] > 0) {
            parent[k]--;
            if (!rg_monoset_has(set, parent)) {
                return false;
            }
            parent[k]++;
        }
    }
    return true;
}

void rg_monoset_add_products(rg_monoset *set, const rg_monomials *a, const rg_monomials *b) {
    int n = set->dimension;
    rg_monomial product = {0};
    for (size_t i = 0; i < a->count; i++) {
        for (size_t j = 0; j < b->count; j++) {
            rg_monomial_mul(product, rg_monomial_at(a->exponents, i, n),
                            rg_monomial_at(b->exponents, j, n), n);
            rg_monoset_add(set, product);
        }
    }
}
