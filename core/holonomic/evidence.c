/* How much the terms can show, and the record of a search. */
#include <math.h>

#include "core/holonomic/holonomic.h"

/* A confirmed relation has passed checks that chance passes once in 2^this. */
#define CONFIDENCE_BITS 24
#define LEAST_MARGIN 2
/* Long windows overlap so much that a pattern in the terms, such as the partition numbers have,
 * passes several of them together. */
#define SHIFTS_PER_SPARE 4
/* Terms that repeat confirm a simple relation with this many spare equations for each fitted one.
 */
#define REPEATING_FACTOR 3
/* The terms' size and variety are taken from this many. */
#define SURVEYED_TERMS 2048

static const rg_elt *value_at_rank(const rg_table *table, size_t rank) {
    return rg_at(table->field, table->values, table->positions[rank]);
}

/* Small numbers, and numbers that repeat, satisfy an equation by chance far more often than their
 * field's size suggests. */
static void survey(rg_pool *parent, rg_table *table) {
    const rg_field *field = table->field;
    rg_pool *pool = rg_pool_new(parent);
    size_t words = (field->size + 3) / sizeof(rg_exponent), seen = 0, height = 1;
    rg_monoset *distinct = rg_monoset_new(pool, (int)words);
    rg_exponent *key = RG_NEW(pool, rg_exponent, words);
    for (size_t rank = table->zeros; rank < table->count && seen < SURVEYED_TERMS; rank++) {
        if (!rg_is_zero(field, value_at_rank(table, rank))) {
            memcpy(key, value_at_rank(table, rank), field->size);
            rg_monoset_add(distinct, key);
            const fmpq *exact = rg_source_values(table->source) + table->positions[rank];
            height = rg_max(height, fmpq_height_bits(exact));
            seen++;
        }
    }
    /* Large terms that come in pairs are no likelier to fit than others. */
    table->repeats = (height <= CONFIDENCE_BITS ? 2 : 4) * distinct->list.count <= seen;
    table->bits = table->repeats ? fmax(1, log2((double)distinct->list.count)) : (double)height;
    rg_pool_free(pool);
}

void rg_table_import(rg_pool *pool, rg_table *table, const rg_field *field) {
    rg_elt *values = rg_vec_new(pool, field, table->count);
    rg_vec_import(field, values, rg_source_values(table->source), table->count);
    table->field = field;
    table->values = values;
    table->zeros = 0;
    while (table->zeros < table->count && rg_is_zero(field, value_at_rank(table, table->zeros))) {
        table->zeros++;
    }
    survey(pool, table);
}

int64_t rg_margin(const rg_table *table, size_t fitted, size_t order) {
    double field_bits = fmpz_dlog(table->field->cardinality) / log(2);
    double for_field = ceil(CONFIDENCE_BITS / field_bits - 1e-9);
    double for_order = ceil((double)order / SHIFTS_PER_SPARE);
    double for_terms = fmin(ceil(CONFIDENCE_BITS / table->bits), (double)fitted);
    if (table->repeats && table->bits + 1 < field_bits) {
        for_terms = fmin(ceil(CONFIDENCE_BITS / table->bits), REPEATING_FACTOR * (double)fitted);
        for_terms = fmax(for_terms, (double)fitted);
    }
    return (int64_t)fmax(fmax(LEAST_MARGIN, for_field), fmax(for_order, for_terms));
}

bool rg_search_offer(rg_search *search, const rg_finding *finding) {
    if (rg_is_confirmed(finding)) {
        search->count = rg_search_has_confirmed(search) ? search->count : 0;
    } else if (search->count > 0 || 2 * finding->spare < finding->margin) {
        return false;
    }
    search->findings =
        rg_reserve(search->pool, search->findings, search->count + 1, sizeof *finding);
    search->findings[search->count++] = *finding;
    return true;
}

void rg_search_rule_out(rg_search *search, size_t order, size_t degree) {
    if (degree == 0) {
        return;
    }
    rg_ruled_out fresh = {(uint32_t)order, (uint32_t)(degree - 1)};
    size_t kept = 0;
    for (size_t i = 0; i < search->ruled_out_count; i++) {
        if (search->ruled_out[i].order >= order && search->ruled_out[i].degree >= fresh.degree) {
            return;
        }
    }
    for (size_t i = 0; i < search->ruled_out_count; i++) {
        if (search->ruled_out[i].order > order || search->ruled_out[i].degree > fresh.degree) {
            search->ruled_out[kept++] = search->ruled_out[i];
        }
    }
    search->ruled_out = rg_reserve(search->pool, search->ruled_out, kept + 1, sizeof fresh);
    search->ruled_out_count = kept + 1;
    for (; kept > 0 && search->ruled_out[kept - 1].order > order; kept--) {
        search->ruled_out[kept] = search->ruled_out[kept - 1];
    }
    search->ruled_out[kept] = fresh;
}

double rg_slowness(const rg_field *field) {
    double words = ceil((double)field->size / sizeof(uint64_t));
    switch (field->kind) {
    case RG_FIELD_SMALL:
        return 1;
    case RG_FIELD_WORD:
        return 4;
    case RG_FIELD_BINARY:
        return 8 * words * words;
    default:
        return 16 * words * words;
    }
}
