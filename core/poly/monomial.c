#include "core/poly/monomial.h"

#include <stdio.h>

char *rg_monomial_text(rg_pool *pool, const rg_exponent *a, int n) {
    size_t size = (size_t)n * sizeof "4294967295, " + sizeof "[]", length = 1;
    char *text = rg_alloc(pool, size, 1);
    text[0] = '[';
    for (int k = 0; k < n; k++) {
        length += (size_t)snprintf(text + length, size - length, k ? ", %u" : "%u", a[k]);
    }
    text[length] = ']';
    return text;
}

void rg_monomials_push(rg_pool *pool, rg_monomials *list, const rg_exponent *a, int n) {
    list->exponents = rg_reserve(pool, list->exponents, list->count + 1, (size_t)n * sizeof *a);
    rg_monomial_set(rg_monomial_at(list->exponents, list->count++, n), a, n);
}

size_t rg_monomials_find_divisor(const rg_monomials *list, const rg_exponent *a, int n) {
    size_t i = 0;
    while (i < list->count && !rg_monomial_divides(rg_monomial_at(list->exponents, i, n), a, n)) {
        i++;
    }
    return i;
}

rg_monomials rg_monomials_copy(rg_pool *pool, const rg_monomials *list, int n) {
    return (rg_monomials){
        list->count, rg_duplicate(pool, list->exponents, list->count, n * sizeof(rg_exponent))};
}

void rg_monomials_lcm(rg_exponent *out, const rg_monomials *list, int n) {
    rg_monomial_one(out, n);
    for (size_t i = 0; i < list->count; i++) {
        rg_monomial_lcm(out, out, rg_monomial_at(list->exponents, i, n), n);
    }
}

typedef struct {
    const rg_ordering *order;
    const rg_exponent *list;
} sorting;

static bool is_below(const sorting *s, uint32_t i, uint32_t j) {
    int n = s->order->dimension;
    return rg_compare(s->order, rg_monomial_at(s->list, i, n), rg_monomial_at(s->list, j, n)) < 0;
}

/* Stable, and linear on a list that is already in order. */
static void merge_sort(const sorting *s, uint32_t *positions, uint32_t *spare, size_t count) {
    if (count < 2) {
        return;
    }
    size_t half = count / 2;
    merge_sort(s, positions, spare, half);
    merge_sort(s, positions + half, spare, count - half);
    if (!is_below(s, positions[half], positions[half - 1])) {
        return;
    }
    memcpy(spare, positions, half * sizeof *spare);
    for (size_t left = 0, right = half, out = 0; left < half; out++) {
        bool from_right = right < count && is_below(s, positions[right], spare[left]);
        positions[out] = from_right ? positions[right++] : spare[left++];
    }
}

static bool is_increasing(const rg_exponent *powers, const uint32_t *positions, size_t count) {
    size_t i = 1;
    while (i < count && powers[positions[i - 1]] < powers[positions[i]]) {
        i++;
    }
    return i >= count;
}

uint32_t *rg_monomials_rank(rg_pool *pool, const rg_ordering *order, const rg_monomials *list) {
    sorting s = {order, list->exponents};
    size_t count = list->count;
    bool starts_downwards = count > 1 && is_below(&s, 1, 0);
    uint32_t *positions = rg_alloc_raw(pool, count, sizeof *positions);
    for (size_t i = 0; i < count; i++) {
        positions[i] = (uint32_t)(starts_downwards ? count - 1 - i : i);
    }
    if (order->dimension == 1 && is_increasing(list->exponents, positions, count)) {
        return positions;
    }
    uint32_t *spare = rg_alloc_raw(pool, count / 2, sizeof *spare);
    merge_sort(&s, positions, spare, count);
    rg_release(spare);
    return positions;
}

void rg_monomials_sort(rg_pool *pool, const rg_ordering *order, rg_monomials *list) {
    int n = order->dimension;
    uint32_t *positions = rg_monomials_rank(pool, order, list);
    rg_exponent *before = rg_duplicate(pool, list->exponents, list->count, n * sizeof *before);
    for (size_t i = 0; i < list->count; i++) {
        rg_monomial_set(rg_monomial_at(list->exponents, i, n),
                        rg_monomial_at(before, positions[i], n), n);
    }
    rg_release(before);
    rg_release(positions);
}
