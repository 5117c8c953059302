#include "core/sequence/sequence.h"

#include <stdatomic.h>

#define DEFAULT_MAX_QUERIES 1000000
/* A table is indexed by a grid over its bounding box if that has at most this many cells a term. */
#define GRID_CELLS_PER_TERM 8.0
#define GRID_CELLS_FREE 4096.0
/* An oracle's grid is made again each time its terms have doubled, and leaves room for that. */
#define ORACLE_CELLS_PER_TERM 32.0
#define ORACLE_GRID_FROM 256

enum { UNREAD, READ_BY_ALGORITHM, READ_BY_VERDICT };

struct rg_source {
    rg_context *context;
    rg_pool *pool;
    int dimension;
    const rg_oracle *oracle;
    bool counts_reads;
    rg_monomials known;
    fmpq *values;
    size_t values_held; /* Of an oracle: those initialized. */
    atomic_uchar *marks;

    /* The grid, if there is one, finds the position of a term inside its sides: a cell holds that
     * plus one. The set, if there is one, finds any. An oracle has both. */
    rg_monoset *set;
    uint32_t *grid;
    rg_exponent *sides;
    size_t terms_at_last_grid;
};

static const rg_monomial ONE;

/* The cell of shift * a, or RG_ABSENT outside the box. */
static inline size_t cell_of(const rg_exponent *sides, const rg_exponent *shift,
                             const rg_exponent *a, int n) {
    size_t cell = 0;
    for (int k = 0; k < n; k++) {
        rg_exponent e = shift[k] + a[k];
        if (e >= sides[k]) {
            return RG_ABSENT;
        }
        cell = cell * sides[k] + e;
    }
    return cell;
}

_Noreturn static void fail_for_repeat(const rg_source *source, const rg_exponent *index) {
    rg_fail(RG_INVALID_REQUEST, "/entries", "the term at %s is given twice; give each term once",
            rg_monomial_text(source->pool, index, source->dimension));
}

/* Returns the number of cells in the bounding box. */
static double measure_table(rg_source *source) {
    int n = source->dimension;
    double cells = 1;
    source->sides = RG_NEW(source->pool, rg_exponent, n);
    rg_monomials_lcm(source->sides, &source->known, n);
    for (int k = 0; k < n; k++) {
        if (source->sides[k] > RG_MAX_EXPONENT) {
            rg_fail(RG_LIMIT_EXCEEDED, "/entries",
                    "a term lies %u places from the first; the most is %u", source->sides[k],
                    RG_MAX_EXPONENT);
        }
        cells *= ++source->sides[k];
    }
    return cells;
}

static void index_table(rg_source *source) {
    int n = source->dimension;
    double cells = measure_table(source);
    if (cells <= GRID_CELLS_PER_TERM * (double)source->known.count + GRID_CELLS_FREE) {
        source->grid = RG_NEW(source->pool, uint32_t, (size_t)cells);
    } else {
        source->set = rg_monoset_new(source->pool, n);
    }
    for (size_t i = 0; i < source->known.count; i++) {
        const rg_exponent *index = rg_monomial_at(source->known.exponents, i, n);
        if (rg_source_find(source, index) != RG_ABSENT) {
            fail_for_repeat(source, index);
        }
        if (source->grid) {
            source->grid[cell_of(source->sides, ONE, index, n)] = (uint32_t)i + 1;
        } else {
            rg_monoset_add(source->set, index);
        }
    }
}

static void open_table(rg_source *source, const rg_terms *terms) {
    size_t count = terms->indices.count;
    if (count == 0) {
        rg_fail(RG_NOT_ENOUGH_TERMS, "/terms", "no term is known; give at least one");
    }
    if (!terms->values || (!terms->indices.exponents && terms->dimension > 1)) {
        rg_fail(RG_INVALID_REQUEST, "/terms", "a table needs its indices and its values");
    }
    if (count > RG_MAX_EXPONENT) {
        rg_fail(RG_LIMIT_EXCEEDED, "/terms", "a table may have %u terms at most", RG_MAX_EXPONENT);
    }
    source->known = terms->indices;
    source->values = (fmpq *)terms->values;
    source->marks = RG_NEW(source->pool, atomic_uchar, count);
    if (!source->known.exponents) {
        source->known.exponents = rg_alloc_raw(source->pool, count, sizeof(rg_exponent));
        for (size_t i = 0; i < count; i++) {
            source->known.exponents[i] = (rg_exponent)i;
        }
    }
    index_table(source);
}

static void clear_answers(void *argument) {
    rg_source *source = argument;
    for (size_t i = 0; i < source->values_held; i++) {
        fmpq_clear(source->values + i);
    }
}

rg_source *rg_source_new_derived(rg_context *context, rg_pool *pool, const rg_terms *terms) {
    rg_require_dimension(terms->dimension);
    rg_source *source = RG_NEW(pool, rg_source, 1);
    *source = (rg_source){
        .context = context, .pool = pool, .dimension = terms->dimension, .oracle = terms->oracle};
    if (terms->oracle) {
        source->set = rg_monoset_new(pool, terms->dimension);
        rg_pool_defer(pool, clear_answers, source);
    } else {
        open_table(source, terms);
    }
    return source;
}

rg_source *rg_source_new(rg_context *context, rg_pool *pool, const rg_terms *terms) {
    rg_source *source = rg_source_new_derived(context, pool, terms);
    source->counts_reads = true;
    return source;
}

int rg_source_dimension(const rg_source *source) {
    return source->dimension;
}

bool rg_source_is_oracle(const rg_source *source) {
    return source->oracle != NULL;
}

const rg_monomials *rg_source_known(const rg_source *source) {
    return &source->known;
}

const fmpq *rg_source_values(const rg_source *source) {
    return source->values;
}

static inline __attribute__((always_inline)) size_t
find(const rg_source *source, const rg_exponent *shift, const rg_exponent *a, int n) {
    size_t cell = source->grid ? cell_of(source->sides, shift, a, n) : RG_ABSENT;
    if (cell != RG_ABSENT) {
        return (size_t)source->grid[cell] - 1;
    }
    if (!source->set) {
        return RG_ABSENT;
    }
    rg_monomial index;
    rg_monomial_mul(index, shift, a, n);
    return rg_monoset_find(source->set, index);
}

size_t rg_source_find(const rg_source *source, const rg_exponent *index) {
    return find(source, ONE, index, source->dimension);
}

void rg_source_mark(rg_source *source, const uint32_t *positions, size_t count) {
    rg_stats *stats = &source->context->stats;
    bool is_verdict = source->context->clock == &stats->verify_seconds;
    unsigned char reader = is_verdict ? READ_BY_VERDICT : READ_BY_ALGORITHM;
    atomic_uchar *marks = source->marks;
    uint64_t fresh = 0;
    for (size_t i = 0; i < count; i++) {
        unsigned char unread = UNREAD;
        fresh += atomic_load_explicit(&marks[positions[i]], memory_order_relaxed) == UNREAD &&
                 atomic_compare_exchange_strong(&marks[positions[i]], &unread, reader);
    }
    if (fresh > 0 && source->counts_reads) {
        __atomic_fetch_add(is_verdict ? &stats->verification_queries : &stats->queries, fresh,
                           __ATOMIC_RELAXED);
    }
}

/* Inlined for each small `n`, which unrolls the loop over the variables. */
static inline __attribute__((always_inline)) size_t
locate(const rg_source *source, uint32_t *restrict positions, const rg_exponent *shift,
       const rg_exponent *monomials, size_t count, int n) {
    for (size_t i = 0; i < count; i++) {
        size_t position = find(source, shift, rg_monomial_at(monomials, i, n), n);
        if (position == RG_ABSENT) {
            return i;
        }
        positions[i] = (uint32_t)position;
    }
    return count;
}

size_t rg_source_locate(rg_source *source, uint32_t *positions, const rg_exponent *shift,
                        const rg_exponent *monomials, size_t count) {
    int n = source->dimension;
    shift = shift ? shift : ONE;
    size_t found = n == 1   ? locate(source, positions, shift, monomials, count, 1)
                   : n == 2 ? locate(source, positions, shift, monomials, count, 2)
                   : n == 3 ? locate(source, positions, shift, monomials, count, 3)
                            : locate(source, positions, shift, monomials, count, n);
    if (found == count) {
        rg_source_mark(source, positions, count);
    }
    return found;
}

uint64_t rg_source_budget(const rg_source *source) {
    if (!source->oracle) {
        return 0;
    }
    uint64_t most = source->oracle->max_queries;
    return (most ? most : DEFAULT_MAX_QUERIES) - source->known.count;
}

static void enter_in_grid(rg_source *source, size_t first) {
    for (size_t i = first; source->grid && i < source->known.count; i++) {
        size_t cell = cell_of(source->sides, ONE, rg_monoset_at(source->set, i), source->dimension);
        if (cell != RG_ABSENT) {
            source->grid[cell] = (uint32_t)i + 1;
        }
    }
}

/* Where far terms make the box too large, the old grid stays for the near ones. */
static void renew_grid(rg_source *source) {
    int n = source->dimension;
    rg_monomial sides;
    rg_monomials_lcm(sides, &source->known, n);
    double cells = 1;
    for (int k = 0; k < n; k++) {
        sides[k] += 1 + sides[k] / n;
        cells *= sides[k];
    }
    source->terms_at_last_grid = source->known.count;
    if (cells <= ORACLE_CELLS_PER_TERM * (double)source->known.count) {
        uint32_t *grid = RG_NEW(source->pool, uint32_t, (size_t)cells);
        source->sides = rg_duplicate(source->pool, sides, n, sizeof *sides);
        rg_release(source->grid);
        source->grid = grid;
        enter_in_grid(source, 0);
    }
}

/* Keeps the answers to `fresh`, which are new and distinct. */
static void ask(rg_source *source, const rg_monomials *fresh) {
    rg_context *context = source->context;
    size_t before = source->known.count, after = before + fresh->count;
    if (fresh->count > rg_source_budget(source)) {
        rg_fail(RG_LIMIT_EXCEEDED, "/oracle/max_queries",
                "after %zu terms the job needs %zu more, which passes max_queries; the sequence "
                "may have no relations of this kind, or raise max_queries",
                before, fresh->count);
    }
    source->marks = rg_reserve(source->pool, source->marks, after, sizeof *source->marks);
    source->values = rg_reserve(source->pool, source->values, after, sizeof *source->values);
    for (; source->values_held < after; source->values_held++) {
        fmpq_init(source->values + source->values_held);
    }
    rg_error error = {.status = RG_ORACLE_FAILED, .message = "the oracle failed"};
    double *clock = source->counts_reads ? &context->stats.oracle_seconds : context->clock;
    clock = rg_clock_switch(context, clock);
    bool has_answered =
        source->oracle->fetch(source->oracle->user, source->values + before, fresh, &error);
    rg_clock_switch(context, clock);
    if (!has_answered) {
        rg_rethrow(&error);
    }
    for (size_t i = 0; i < fresh->count; i++) {
        const rg_exponent *index = rg_monomial_at(fresh->exponents, i, source->dimension);
        uint32_t position = (uint32_t)rg_monoset_add(source->set, index);
        source->known = source->set->list;
        rg_source_mark(source, &position, 1);
    }
    enter_in_grid(source, before);
    if (after >= ORACLE_GRID_FROM && after >= 2 * source->terms_at_last_grid) {
        renew_grid(source);
    }
    const rg_progress *last = &context->progress;
    rg_report(context, last->phase ? last->phase : "querying", last->staircase_size,
              last->relations);
}

void rg_source_fetch(rg_source *source, const rg_monomials *indices) {
    if (!source->oracle) {
        return;
    }
    rg_pool *scratch = rg_pool_new(source->pool);
    rg_monoset *fresh = rg_monoset_new(scratch, source->dimension);
    for (size_t i = 0; i < indices->count; i++) {
        const rg_exponent *index = rg_monomial_at(indices->exponents, i, source->dimension);
        if (rg_source_find(source, index) == RG_ABSENT) {
            rg_monoset_add(fresh, index);
        }
    }
    if (fresh->list.count > 0) {
        ask(source, &fresh->list);
    }
    rg_pool_free(scratch);
}

void rg_source_fail_for(const rg_source *source, const rg_exponent *index) {
    /* The message is made in a pool of its own, since this may be any thread. */
    rg_error error;
    rg_pool *own = rg_pool_new_root(SIZE_MAX);
    rg_error_set(&error, RG_NOT_ENOUGH_TERMS, NULL,
                 "the term at %s, counted from the first, is needed and the table lacks it; give "
                 "more terms, or ask for less",
                 own ? rg_monomial_text(own, index, source->dimension) : "some index");
    rg_pool_free(own);
    rg_rethrow(&error);
}

const fmpq *rg_source_term(rg_source *source, const rg_exponent *index) {
    uint32_t position;
    if (rg_source_locate(source, &position, NULL, index, 1) == 0) {
        rg_source_fetch(source, &(rg_monomials){1, (rg_exponent *)index});
        if (rg_source_locate(source, &position, NULL, index, 1) == 0) {
            rg_source_fail_for(source, index);
        }
    }
    return source->values + position;
}

size_t rg_source_initial_segment(const rg_source *source, const rg_ordering *order) {
    size_t count = 0;
    for (rg_monomial a = {0}; rg_source_find(source, a) != RG_ABSENT; rg_ordering_next(order, a)) {
        count++;
    }
    return count;
}

rg_monomials rg_source_queried(rg_pool *pool, const rg_source *source) {
    int n = source->dimension;
    rg_monomials read = {0, rg_alloc_raw(pool, source->known.count, n * sizeof(rg_exponent))};
    for (size_t i = 0; i < source->known.count; i++) {
        if (source->marks[i] == READ_BY_ALGORITHM) {
            rg_monomial_set(rg_monomial_at(read.exponents, read.count++, n),
                            rg_monomial_at(source->known.exponents, i, n), n);
        }
    }
    return read;
}
