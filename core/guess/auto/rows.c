#include "core/guess/auto/rows.h"

/* Only a window of rows is in use at a time, so all are dropped when they take this much more than
 * the staircase's own polynomials. */
#define CACHE_BYTES ((size_t)16 << 20)

typedef struct {
    rg_elt *terms;
    uint32_t length;       /* Of the part that is the staircase's. */
    uint32_t leads_tested; /* None of the first so many relations leads a divisor of the shift. */
    bool is_lost;          /* A term in the staircase's columns is unknown. */
} cached_row;

struct rg_rows {
    rg_pool *pool;
    const rg_guess_run *run;
    const rg_checker *checker;
    const rg_monoset *staircase;
    cached_row *cache;
    size_t cached_terms;
};

rg_rows *rg_rows_new(rg_pool *pool, const rg_guess_run *run, const rg_checker *checker,
                     const rg_monoset *staircase) {
    rg_rows *rows = RG_NEW(pool, rg_rows, 1);
    *rows = (rg_rows){pool, run, checker, staircase, RG_NEW(pool, cached_row, checker->count), 0};
    return rows;
}

const rg_exponent *rg_rows_shift(const rg_rows *rows, size_t row) {
    return rg_checker_index(rows->checker, rows->checker->rank[row]);
}

bool rg_rows_reach(const rg_rows *rows, size_t row, const rg_exponent *candidate) {
    rg_monomial index;
    rg_monomial_mul(index, rg_rows_shift(rows, row), candidate, rows->run->dimension);
    return rg_source_find(rows->run->source, index) != RG_ABSENT;
}

static void trim_cache(rg_rows *rows) {
    size_t size = rows->staircase->list.count;
    if (rows->cached_terms <= CACHE_BYTES / rows->run->field->size + size * size / 2) {
        return;
    }
    for (size_t row = 0; row < rows->checker->count; row++) {
        rg_release(rows->cache[row].terms);
        rows->cache[row].terms = NULL;
        rows->cache[row].length = 0;
    }
    rows->cached_terms = 0;
}

const rg_elt *rg_rows_terms(rg_rows *rows, size_t row, const rg_exponent *candidate) {
    const rg_guess_run *run = rows->run;
    cached_row *cached = &rows->cache[row];
    if (cached->is_lost || !rg_rows_reach(rows, row, candidate)) {
        return NULL;
    }
    trim_cache(rows);
    size_t size = rows->staircase->list.count, have = cached->length;
    const rg_exponent *shift = rg_rows_shift(rows, row);
    cached->terms = rg_reserve(rows->pool, cached->terms, size + 1, run->field->size);
    rows->cached_terms += size - have;
    cached->length = (uint32_t)size;
    if (have < size &&
        !rg_sequence_gather_known(run->sequence, rg_at(run->field, cached->terms, have), shift,
                                  rg_monoset_at(rows->staircase, have), size - have)) {
        cached->is_lost = true;
        return NULL;
    }
    rg_sequence_gather(run->sequence, rg_at(run->field, cached->terms, size), shift, candidate, 1);
    return cached->terms;
}

/* Past a hole, the earlier rows that would stand in for this one may be missing. */
bool rg_rows_is_implied(rg_rows *rows, size_t row) {
    const rg_found_list *basis = &rows->run->basis;
    cached_row *cached = &rows->cache[row];
    if (rg_checker_has_holes(rows->checker)) {
        return false;
    }
    while (cached->leads_tested < basis->count &&
           !rg_monomial_divides(basis->relations[cached->leads_tested].polynomial.exponents,
                                rg_rows_shift(rows, row), rows->run->dimension)) {
        cached->leads_tested++;
    }
    return cached->leads_tested < basis->count;
}

size_t rg_rows_first_reaching(const rg_rows *rows, size_t row, int variable) {
    size_t low = 0, high = row;
    rg_monomial product;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        rg_monomial_set(product, rg_rows_shift(rows, middle), rows->run->dimension);
        product[variable]++;
        if (rg_compare(rows->run->order, product, rg_rows_shift(rows, row)) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}
