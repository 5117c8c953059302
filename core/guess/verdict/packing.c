/* Kronecker substitution lays the solid terms out in slabs: one over the whole bounding box if they
 * fill a fair part of it, else one for each line along the longest side. A relation is cut into
 * pieces the same way, and a piece meets a slab at every shift in one middle product. */
#include "core/guess/verdict/packing.h"

#include "core/poly/upoly.h"

#define MAX_CELLS_PER_TERM 8.0
/* A cell of a product costs about as much as this many terms of gathered dot products. */
#define PRODUCT_COST 24.0

typedef struct {
    rg_monoset *keys; /* The exponents that are not packed. */
    rg_upoly *slabs;
} slab_set;

struct rg_packing {
    size_t *strides; /* 0 for a variable that is not packed. */
    slab_set table;
};

static slab_set slab_set_new(rg_pool *pool, int n) {
    return (slab_set){rg_monoset_new(pool, n), RG_NEW(pool, rg_upoly, 1)};
}

static size_t split(const struct rg_packing *packing, rg_exponent *key, const rg_exponent *a,
                    int n) {
    size_t cell = 0;
    for (int k = 0; k < n; k++) {
        cell += packing->strides[k] * a[k];
        key[k] = packing->strides[k] ? 0 : a[k];
    }
    return cell;
}

/* Successive monomials mostly share a slab, so the last one found is tried first. */
static inline size_t slab_of(rg_pool *pool, slab_set *set, const rg_exponent *key, size_t last) {
    if (last < set->keys->list.count &&
        rg_monomial_equal(rg_monoset_at(set->keys, last), key, set->keys->dimension)) {
        return last;
    }
    size_t slab = rg_monoset_add(set->keys, key);
    set->slabs = rg_reserve(pool, set->slabs, slab + 1, sizeof *set->slabs);
    return slab;
}

/* Lays out those of the terms that are `wanted` (all, if that is NULL), each slab just long enough.
 */
static slab_set pack(rg_pool *pool, const struct rg_packing *packing, const rg_field *field, int n,
                     const rg_mpoly *terms, const bool *wanted) {
    slab_set set = slab_set_new(pool, n);
    rg_monomial key = {0};
    for (int is_filling = 0; is_filling < 2; is_filling++) {
        for (size_t i = 0, slab = 0; i < terms->length; i++) {
            if (wanted && !wanted[i]) {
                continue;
            }
            size_t cell = split(packing, key, rg_monomial_at(terms->exponents, i, n), n);
            slab = slab_of(pool, &set, key, slab);
            rg_upoly *cells = &set.slabs[slab];
            if (!is_filling) {
                cells->length = rg_max(cells->length, cell + 1);
                continue;
            }
            if (!cells->coefficients) {
                cells->coefficients = rg_vec_new(pool, field, cells->length);
            }
            rg_set(field, rg_at(field, cells->coefficients, cell),
                   rg_at(field, terms->coefficients, i));
        }
    }
    return set;
}

static void choose_strides(size_t *strides, const rg_checker *checker) {
    int n = checker->order->dimension, longest = 0;
    rg_monomial top = {0};
    for (size_t i = 0; i < checker->count; i++) {
        if (checker->is_solid[i]) {
            rg_monomial_lcm(top, top, rg_checker_index(checker, i), n);
        }
    }
    double cells = 1;
    for (int k = 0; k < n; k++) {
        cells *= top[k] + 1.0;
        longest = top[k] >= top[longest] ? k : longest;
    }
    strides[longest] = 1;
    if (cells > MAX_CELLS_PER_TERM * (double)checker->solid_count) {
        return;
    }
    size_t stride = top[longest] + 1;
    for (int k = 0; k < n; k++) {
        if (k != longest && (n <= 3 || top[k] > 2)) { /* A very short side packs badly. */
            strides[k] = stride;
            stride *= top[k] + 1;
        }
    }
}

/* A list without gaps, in order, is its own slab. */
static bool is_plain_list(const rg_checker *checker) {
    bool is_plain = checker->order->dimension == 1 && checker->segment == checker->count;
    for (size_t i = 0; is_plain && i < checker->count; i++) {
        is_plain = checker->rank[i] == i;
    }
    return is_plain;
}

static const struct rg_packing *packing_of(rg_checker *checker, rg_sequence *sequence,
                                           const rg_field *field) {
    if (!checker->packing) {
        int n = checker->order->dimension;
        struct rg_packing *packing = RG_NEW(checker->pool, struct rg_packing, 1);
        packing->strides = RG_NEW(checker->pool, size_t, n);
        rg_mpoly terms = {checker->count, rg_source_known(checker->source)->exponents,
                          (rg_elt *)rg_sequence_values(sequence)};
        if (is_plain_list(checker)) {
            packing->strides[0] = 1;
            packing->table = slab_set_new(checker->pool, n);
            rg_monoset_add(packing->table.keys, terms.exponents);
            packing->table.slabs[0] = (rg_upoly){terms.coefficients, terms.length};
        } else {
            choose_strides(packing->strides, checker);
            packing->table = pack(checker->pool, packing, field, n, &terms, checker->is_solid);
        }
        checker->packing = packing;
    }
    return checker->packing;
}

/* Where the wanted values lie: each shift's slab and cell, and how far each slab is needed. */
typedef struct {
    slab_set set;
    uint32_t *slabs;
    size_t *cells;
} shift_layout;

static shift_layout lay_out_shifts(rg_pool *pool, const rg_checker *checker,
                                   const rg_exponent *lead, const uint32_t *positions,
                                   size_t count) {
    int n = checker->order->dimension;
    shift_layout layout = {slab_set_new(pool, n), rg_alloc_raw(pool, count, sizeof(uint32_t)),
                           rg_alloc_raw(pool, count, sizeof(size_t))};
    rg_monomial shift = {0}, key = {0};
    for (size_t i = 0, slab = 0; i < count; i++) {
        rg_monomial_div(shift, rg_checker_index(checker, positions[i]), lead, n);
        layout.cells[i] = split(checker->packing, key, shift, n);
        slab = slab_of(pool, &layout.set, key, slab);
        layout.slabs[i] = (uint32_t)slab;
        layout.set.slabs[slab].length = rg_max(layout.set.slabs[slab].length, layout.cells[i] + 1);
    }
    return layout;
}

static double total_length(const slab_set *set) {
    double total = 0;
    for (size_t i = 0; i < set->keys->list.count; i++) {
        total += (double)set->slabs[i].length;
    }
    return total;
}

/* Fills a slab of shifts with the sum over the relation's pieces, which are reversed. */
static void correlate(rg_pool *pool, const rg_field *field, const slab_set *table,
                      const slab_set *pieces, const rg_exponent *shift_key, rg_upoly *values) {
    int n = table->keys->dimension;
    values->coefficients = rg_vec_new(pool, field, values->length);
    rg_elt *part = rg_vec_new(pool, field, values->length);
    rg_monomial key = {0};
    for (size_t i = 0; i < pieces->keys->list.count; i++) {
        rg_monomial_mul(key, shift_key, rg_monoset_at(pieces->keys, i), n);
        rg_upoly piece = pieces->slabs[i], slab = table->slabs[rg_monoset_find(table->keys, key)];
        slab.length = rg_min(slab.length, values->length + piece.length - 1);
        rg_upoly_mul_range(field, part, piece, slab, piece.length - 1, values->length);
        rg_vec_add(field, values->coefficients, values->coefficients, part, values->length);
    }
    rg_release(part);
}

bool rg_packed_values(rg_checker *checker, rg_sequence *sequence, const rg_field *field,
                      rg_elt *out, const rg_mpoly *relation, const uint32_t *positions,
                      size_t count) {
    double plain_cost = (double)count * (double)relation->length;
    if (plain_cost <= 2 * PRODUCT_COST * (double)(count + relation->length)) {
        return false;
    }
    const struct rg_packing *packing = packing_of(checker, sequence, field);
    rg_pool *scratch = rg_pool_new(checker->pool);
    slab_set pieces = pack(scratch, packing, field, checker->order->dimension, relation, NULL);
    shift_layout shifts = lay_out_shifts(scratch, checker, relation->exponents, positions, count);
    size_t piece_count = pieces.keys->list.count, slab_count = shifts.set.keys->list.count;
    double cells = total_length(&pieces) * (double)slab_count +
                   total_length(&shifts.set) * (double)piece_count;
    bool pays = PRODUCT_COST * cells < plain_cost;
    for (size_t i = 0; pays && i < piece_count; i++) {
        rg_upoly piece = pieces.slabs[i];
        rg_vec_reverse(field, piece.coefficients, piece.coefficients, piece.length);
    }
    for (size_t i = 0; pays && i < slab_count; i++) {
        correlate(scratch, field, &packing->table, &pieces, rg_monoset_at(shifts.set.keys, i),
                  &shifts.set.slabs[i]);
    }
    for (size_t i = 0; pays && i < count; i++) {
        rg_set(field, rg_at(field, out, i),
               rg_at(field, shifts.set.slabs[shifts.slabs[i]].coefficients, shifts.cells[i]));
    }
    rg_pool_free(scratch);
    return pays;
}
