#include "core/poly/staircase.h"

/* What a monomial costs beyond its exponents: its slots in a set, and room to grow. */
#define MONOMIAL_OVERHEAD 16.0

static void require_room_for(const rg_pool *pool, double count, int n, const char *pointer,
                             const char *what) {
    rg_require_room(pool, count * (n * (double)sizeof(rg_exponent) + MONOMIAL_OVERHEAD), pointer,
                    what);
}

/* Adds the divisors of `a` that agree with it from variable `k` on. The recursion is only as deep
 * as the dimension. */
static void include_below(rg_monoset *staircase, rg_exponent *a, int k) {
    if (k == 0) {
        rg_monoset_add(staircase, a);
        return;
    }
    rg_exponent top = a[k - 1], first = top + 1;
    while (first > 0 && (a[k - 1] = first - 1, !rg_monoset_has(staircase, a))) {
        first--;
    }
    for (a[k - 1] = first; a[k - 1] <= top; a[k - 1]++) {
        include_below(staircase, a, k - 1);
    }
    a[k - 1] = top;
}

void rg_staircase_include(rg_monoset *staircase, const rg_exponent *a) {
    int n = staircase->dimension;
    double divisors = 1;
    for (int k = 0; k < n; k++) {
        divisors *= a[k] + 1.0;
    }
    require_room_for(staircase->pool, divisors, n, NULL, "the staircase");
    rg_monomial walker;
    rg_monomial_set(walker, a, n);
    include_below(staircase, walker, n);
}

rg_monomials rg_staircase_leading(rg_pool *pool, const rg_ordering *order,
                                  const rg_monoset *staircase) {
    int n = order->dimension;
    rg_monomials leading = {0};
    rg_monomial child = {0};
    if (staircase->list.count == 0) {
        rg_monomials_push(pool, &leading, child, n);
    }
    for (size_t i = 0; i < staircase->list.count; i++) {
        rg_monomial_set(child, rg_monoset_at(staircase, i), n);
        /* Each child is met once: from the parent that lacks its first variable. */
        for (int k = 0; k < n && (k == 0 || child[k - 1] == 0); k++) {
            child[k]++;
            if (!rg_monoset_has(staircase, child) && rg_monoset_has_parents(staircase, child)) {
                rg_monomials_push(pool, &leading, child, n);
            }
            child[k]--;
        }
    }
    rg_monomials_sort(pool, order, &leading);
    return leading;
}

/* The least exponent of variable k that makes `a`, whose own is 0, a multiple of one of `leading`;
 * UINT64_MAX if there is none. */
static uint64_t height_above(const rg_monomials *leading, rg_exponent *a, int k, int n) {
    uint64_t height = UINT64_MAX;
    a[k] = UINT32_MAX;
    for (size_t i = 0; i < leading->count; i++) {
        const rg_exponent *lead = rg_monomial_at(leading->exponents, i, n);
        if (lead[k] < height && rg_monomial_divides(lead, a, n)) {
            height = lead[k];
        }
    }
    a[k] = 0;
    return height;
}

/* Counts the staircase's monomials that agree with `a` before variable k, and lists them unless
 * `out` is NULL. A size is refused as soon as it is seen, before any memory is taken. */
static void walk_below(rg_pool *pool, rg_monomials *out, double *count, const rg_monomials *leading,
                       rg_exponent *a, int k, int n) {
    uint64_t height = height_above(leading, a, k, n);
    require_room_for(pool, *count + (double)height, n, NULL, "the staircase");
    if (k == n - 1) {
        *count += (double)height;
    }
    for (uint64_t e = 0; e < height && (out || k < n - 1); e++) {
        a[k] = (rg_exponent)e;
        if (k == n - 1) {
            rg_monomials_push(pool, out, a, n);
        } else {
            walk_below(pool, out, count, leading, a, k + 1, n);
        }
    }
    a[k] = 0;
}

bool rg_staircase_below(rg_pool *pool, const rg_ordering *order, rg_monomials *staircase,
                        const rg_monomials *leading) {
    int n = order->dimension;
    rg_monomial a = {0};
    *staircase = (rg_monomials){0};
    for (int k = 0; k < n; k++) {
        if (height_above(leading, a, k, n) == UINT64_MAX) {
            return false;
        }
    }
    double counted = 0, listed = 0;
    walk_below(pool, NULL, &counted, leading, a, 0, n);
    staircase->exponents = rg_alloc(pool, (size_t)counted, n * sizeof(rg_exponent));
    walk_below(pool, staircase, &listed, leading, a, 0, n);
    rg_monomials_sort(pool, order, staircase);
    return true;
}

static bool has_child(const rg_monoset *set, const rg_exponent *a) {
    rg_monomial child;
    rg_monomial_set(child, a, set->dimension);
    for (int k = set->dimension - 1; k >= 0; k--) {
        child[k]++;
        if (rg_monoset_has(set, child)) {
            return true;
        }
        child[k]--;
    }
    return false;
}

/* Those of the childless monomials that divide no other. */
static rg_monomials maximal_among(rg_pool *pool, const rg_ordering *drl, rg_monomials *childless) {
    int n = drl->dimension;
    rg_monomials corners = {0};
    size_t of_higher_degree = 0;
    uint64_t degree = UINT64_MAX;
    rg_monomials_sort(pool, drl, childless);
    for (size_t i = childless->count; i-- > 0;) {
        const rg_exponent *a = rg_monomial_at(childless->exponents, i, n);
        if (rg_monomial_degree(a, n) < degree) {
            degree = rg_monomial_degree(a, n);
            of_higher_degree = corners.count;
        }
        size_t j = 0;
        while (j < of_higher_degree &&
               !rg_monomial_divides(a, rg_monomial_at(corners.exponents, j, n), n)) {
            j++;
        }
        if (j == of_higher_degree) {
            rg_monomials_push(pool, &corners, a, n);
        }
    }
    rg_monomials_sort(pool, drl, &corners);
    return corners;
}

rg_shift rg_shift_of(rg_pool *pool, const rg_monomials *set, int dimension) {
    rg_shift shift = {.count = set->count};
    rg_monomial lcm;
    if (dimension == 1 && set->count > 0) {
        rg_monomials_lcm(lcm, set, 1);
        rg_monomials_push(pool, &shift.corners, lcm, 1);
        return shift;
    }
    rg_pool *scratch = rg_pool_new(pool);
    const rg_monoset *members = rg_monoset_from(scratch, set, dimension);
    rg_monomials childless = {0};
    for (size_t i = 0; i < set->count; i++) {
        const rg_exponent *a = rg_monomial_at(set->exponents, i, dimension);
        if (!has_child(members, a)) {
            rg_monomials_push(scratch, &childless, a, dimension);
        }
    }
    shift.corners =
        maximal_among(pool, rg_ordering_new(scratch, NULL, dimension, NULL), &childless);
    rg_pool_free(scratch);
    return shift;
}

rg_monomials rg_monomials_to_degree(rg_pool *pool, const rg_ordering *order, uint64_t degree,
                                    const char *pointer) {
    int n = order->dimension;
    double count = 1;
    for (int k = 1; k <= n; k++) {
        count = count * ((double)degree + k) / k;
    }
    require_room_for(pool, count, n, pointer, "the monomials up to that degree");
    rg_ordering drl = *order;
    drl.kind = RG_DRL;
    rg_monomials list = {0};
    for (rg_monomial a = {0}; rg_monomial_degree(a, n) <= degree; rg_ordering_next(&drl, a)) {
        rg_monomials_push(pool, &list, a, n);
    }
    rg_monomials_sort(pool, order, &list);
    return list;
}
