#include "core/guess/verdict/checker.h"

#include "core/guess/verdict/packing.h"
#include "core/guess/verdict/rational.h"
#include "core/poly/staircase.h"

/* Whether `flags` holds at each parent of `a` that is still a multiple of `floor`. */
static bool holds_at_parents(const rg_checker *checker, const bool *flags, const rg_exponent *a,
                             const rg_exponent *floor) {
    int n = checker->order->dimension;
    rg_monomial parent;
    rg_monomial_set(parent, a, n);
    for (int k = 0; k < n; k++) {
        if (parent[k] > floor[k]) {
            parent[k]--;
            size_t position = rg_source_find(checker->source, parent);
            if (position >= checker->count || !flags[position]) {
                return false;
            }
            parent[k]++;
        }
    }
    return true;
}

static size_t segment_length(const rg_checker *checker) {
    const rg_ordering *order = checker->order;
    if (order->dimension == 1 && checker->count > 0 &&
        *rg_checker_index(checker, checker->rank[checker->count - 1]) == checker->count - 1) {
        return checker->count;
    }
    /* Stepping through a weighted order costs more than knowing its segment saves. */
    bool is_cheap = rg_ordering_is_graded(order) && order->kind != RG_WEIGHTED;
    return is_cheap ? rg_source_initial_segment(checker->source, order) : 0;
}

rg_checker *rg_checker_new(rg_pool *pool, rg_source *source, const rg_ordering *order) {
    const rg_monomials *known = rg_source_known(source);
    rg_checker *checker = RG_NEW(pool, rg_checker, 1);
    *checker = (rg_checker){.pool = pool,
                            .source = source,
                            .order = order,
                            .count = known->count,
                            .rank = rg_monomials_rank(pool, order, known),
                            .is_solid = RG_NEW(pool, bool, known->count)};
    checker->segment = segment_length(checker);
    const rg_monomial one = {0};
    for (size_t i = 0; i < checker->count; i++) {
        size_t position = checker->rank[i];
        checker->is_solid[position] =
            i < checker->segment ||
            holds_at_parents(checker, checker->is_solid, rg_checker_index(checker, position), one);
        checker->solid_count += checker->is_solid[position];
    }
    return checker;
}

typedef enum { MISSING, SCATTERED, SOLID } standing;

static standing standing_of(const rg_checker *checker, const rg_exponent *shift,
                            const rg_monomials *monomials) {
    int n = checker->order->dimension;
    standing worst = SOLID;
    rg_monomial index;
    /* From the end, where a relation's small terms are: in a lone patch they are the missing ones.
     */
    for (size_t i = monomials->count; i-- > 0;) {
        rg_monomial_mul(index, shift, rg_monomial_at(monomials->exponents, i, n), n);
        size_t position = rg_source_find(checker->source, index);
        if (position >= checker->count) {
            return MISSING;
        }
        worst = checker->is_solid[position] ? worst : SCATTERED;
    }
    return worst;
}

/* The shifts at hand, in increasing order, each as the position of the term under its lead. */
typedef struct {
    size_t count, solid_count;
    uint32_t *all, *solid;
} shift_list;

static shift_list list_shifts(rg_pool *pool, const rg_checker *checker,
                              const rg_monomials *support) {
    int n = checker->order->dimension;
    shift_list list = {.all = rg_alloc_raw(pool, checker->count, sizeof(uint32_t)),
                       .solid = rg_alloc_raw(pool, checker->count, sizeof(uint32_t))};
    rg_monomials corners = {0};
    rg_monomial shift;
    for (size_t i = 0; i < checker->count; i++) {
        const rg_exponent *index = rg_checker_index(checker, checker->rank[i]);
        if (!rg_monomial_divides(support->exponents, index, n)) {
            continue;
        }
        standing found = SOLID;
        if (i >= checker->segment) {
            corners = corners.count ? corners : rg_shift_of(pool, support, n).corners;
            rg_monomial_div(shift, index, support->exponents, n);
            found = standing_of(checker, shift, &corners);
            found = found == SCATTERED ? standing_of(checker, shift, support) : found;
        }
        if (found != MISSING) {
            list.all[list.count++] = checker->rank[i];
        }
        if (found == SOLID) {
            list.solid[list.solid_count++] = checker->rank[i];
        }
    }
    return list;
}

static rg_scan scan_of(rg_pool *pool, const rg_checker *checker, const rg_exponent *lead,
                       const shift_list *shifts) {
    rg_scan scan = {lead, shifts->count, RG_NEW(pool, bool, checker->count), NULL};
    for (size_t i = 0; i < shifts->count; i++) {
        scan.is_at_hand[shifts->all[i]] = true;
    }
    return scan;
}

rg_scan rg_check(rg_pool *pool, rg_checker *checker, rg_sequence *sequence, const rg_field *field,
                 const rg_mpoly *relation) {
    int n = checker->order->dimension;
    rg_pool *scratch = rg_pool_new(pool);
    shift_list shifts =
        list_shifts(scratch, checker, &(rg_monomials){relation->length, relation->exponents});
    rg_scan scan = scan_of(pool, checker, relation->exponents, &shifts);
    rg_elt *packed = rg_vec_new(scratch, field, shifts.solid_count);
    rg_elt *terms = rg_vec_new(scratch, field, relation->length);
    size_t packed_count = 0;
    if (rg_packed_values(checker, sequence, field, packed, relation, shifts.solid,
                         shifts.solid_count)) {
        packed_count = shifts.solid_count;
        rg_source_mark(checker->source, checker->rank, checker->count);
    }
    RG_SCALAR(field, value);
    rg_monomial shift;
    for (size_t i = 0, next = 0; i < shifts.count && !scan.fails_at; i++) {
        rg_monomial_div(shift, rg_checker_index(checker, shifts.all[i]), scan.lead, n);
        bool is_packed = next < packed_count && shifts.solid[next] == shifts.all[i];
        if (!is_packed) {
            rg_sequence_gather(sequence, terms, shift, relation->exponents, relation->length);
            rg_vec_dot(field, value, terms, relation->coefficients, relation->length);
        }
        if (!rg_is_zero(field, is_packed ? rg_at(field, packed, next++) : value)) {
            scan.fails_at = rg_duplicate(pool, shift, n, sizeof *shift);
        }
    }
    rg_pool_free(scratch);
    return scan;
}

rg_scan rg_check_rational(rg_pool *pool, rg_checker *checker, const rg_polynomial *relation) {
    int n = checker->order->dimension;
    rg_pool *scratch = rg_pool_new(pool);
    shift_list shifts =
        list_shifts(scratch, checker, &(rg_monomials){relation->length, relation->exponents});
    rg_scan scan = scan_of(pool, checker, relation->exponents, &shifts);
    size_t failure = rg_first_rational_failure(checker, relation, shifts.all, shifts.count);
    if (failure < shifts.count) {
        scan.fails_at = RG_NEW(pool, rg_exponent, n);
        rg_monomial_div(scan.fails_at, rg_checker_index(checker, shifts.all[failure]), scan.lead,
                        n);
    }
    rg_pool_free(scratch);
    return scan;
}

static bool holds_at_a_child(const rg_checker *checker, const bool *flags, const rg_exponent *a) {
    rg_monomial child;
    rg_monomial_set(child, a, checker->order->dimension);
    for (int k = 0; k < checker->order->dimension; k++) {
        child[k]++;
        size_t position = rg_source_find(checker->source, child);
        if (position < checker->count && flags[position]) {
            return true;
        }
        child[k]--;
    }
    return false;
}

rg_shift rg_scan_shift(rg_pool *pool, const rg_checker *checker, const rg_scan *scan) {
    int n = checker->order->dimension;
    rg_shift result = {0};
    bool *is_kept = RG_NEW(pool, bool, checker->count);
    for (size_t i = 0; i < checker->count; i++) {
        size_t position = checker->rank[i];
        is_kept[position] =
            scan->is_at_hand[position] &&
            (i < checker->segment ||
             holds_at_parents(checker, is_kept, rg_checker_index(checker, position), scan->lead));
        result.count += is_kept[position];
    }
    rg_monomial shift;
    for (size_t i = 0; i < checker->count; i++) {
        const rg_exponent *index = rg_checker_index(checker, checker->rank[i]);
        if (is_kept[checker->rank[i]] && !holds_at_a_child(checker, is_kept, index)) {
            rg_monomial_div(shift, index, scan->lead, n);
            rg_monomials_push(pool, &result.corners, shift, n);
        }
    }
    rg_release(is_kept);
    return result;
}
