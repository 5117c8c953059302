/* The equations that the terms impose on a recurrence, in any dimension. */
#include "core/holonomic/holonomic.h"

/* Sites that are tested together: enough for long vectors, and few enough for the cache. */
#define SITES_PER_BLOCK 512

/* Whether all the terms are known and one is not zero. */
static bool find_window(const rg_table *table, uint32_t *positions, const rg_exponent *site,
                        const rg_monomials *shifts) {
    bool is_zero = true;
    for (size_t k = 0; k < shifts->count; k++) {
        rg_monomial index;
        rg_monomial_mul(index, site, rg_monomial_at(shifts->exponents, k, table->n), table->n);
        size_t position = rg_source_find(table->source, index);
        if (position == RG_ABSENT) {
            return false;
        }
        positions[k] = (uint32_t)position;
        is_zero = is_zero && rg_is_zero(table->field, rg_at(table->field, table->values, position));
    }
    return !is_zero;
}

rg_equations rg_list_equations(rg_pool *pool, const rg_table *table, const rg_monomials *shifts,
                               size_t first, size_t end, size_t most) {
    int n = table->n;
    end = rg_min(end, table->count);
    most = rg_min(most, end - rg_min(first, end));
    rg_equations e = {.width = shifts->count, .next = first};
    e.sites.exponents = rg_alloc(pool, most, (size_t)n * sizeof(rg_exponent));
    e.ranks = RG_NEW(pool, uint32_t, most);
    e.positions = rg_alloc_raw(pool, most, e.width * sizeof *e.positions);
    const rg_exponent *indices = rg_source_known(table->source)->exponents;
    for (; e.next < end && e.sites.count < most; e.next++) {
        const rg_exponent *index = rg_monomial_at(indices, table->positions[e.next], n);
        rg_exponent *site = rg_monomial_at(e.sites.exponents, e.sites.count, n);
        uint32_t *positions = e.positions + e.sites.count * e.width;
        if (!rg_monomial_divides(shifts->exponents, index, n)) {
            continue;
        }
        rg_monomial_div(site, index, shifts->exponents, n);
        if (find_window(table, positions, site, shifts)) {
            e.ranks[e.sites.count++] = (uint32_t)e.next;
            for (size_t k = 0; k < e.width; k++) {
                e.reach = rg_max(e.reach, (size_t)positions[k] + 1);
            }
        }
    }
    return e;
}

void rg_keep_equations(rg_equations *equations, int n, const size_t *kept, size_t count) {
    size_t width = equations->width;
    equations->reach = 0;
    for (size_t i = 0; i < count; i++) {
        rg_monomial_set(rg_monomial_at(equations->sites.exponents, i, n),
                        rg_monomial_at(equations->sites.exponents, kept[i], n), n);
        equations->ranks[i] = equations->ranks[kept[i]];
        for (size_t k = 0; k < width; k++) {
            uint32_t position = equations->positions[kept[i] * width + k];
            equations->positions[i * width + k] = position;
            equations->reach = rg_max(equations->reach, (size_t)position + 1);
        }
    }
    equations->sites.count = count;
}

rg_matrix rg_equation_terms(rg_pool *pool, const rg_table *table, const rg_equations *equations) {
    const rg_field *field = table->field;
    size_t count = equations->sites.count;
    rg_matrix terms = rg_matrix_new(pool, field, equations->width, count);
    rg_matrix windows = rg_matrix_new(pool, field, count, equations->width);
    rg_vec_gather(field, windows.entries, table->values, equations->positions,
                  count * equations->width);
    rg_matrix_transpose(field, terms, windows);
    rg_release(windows.entries);
    return terms;
}

static void set_coordinates(const rg_table *table, rg_elt *out, const rg_monomials *sites,
                            int variable, int64_t move) {
    const rg_field *field = table->field;
    RG_SCALAR(field, offset);
    rg_set_integer(field, offset, table->offset[variable]);
    for (size_t t = 0; t < sites->count; t++) {
        rg_elt *coordinate = rg_at(field, out, t);
        rg_set_integer(field, coordinate,
                       move + rg_monomial_at(sites->exponents, t, table->n)[variable]);
        rg_add(field, coordinate, coordinate, offset);
    }
}

rg_matrix rg_monomial_values(rg_pool *pool, const rg_table *table, const rg_monomials *monomials,
                             const rg_monomials *sites, const int64_t *move) {
    const rg_field *field = table->field;
    int n = table->n;
    rg_matrix values = rg_matrix_new(pool, field, monomials->count, sites->count);
    rg_pool *scratch = rg_pool_new(pool);
    const rg_monoset *set = rg_monoset_from(scratch, monomials, n);
    rg_matrix coordinates = rg_matrix_new(scratch, field, (size_t)n, sites->count);
    for (int v = 0; v < n && monomials->count > 1; v++) {
        set_coordinates(table, rg_matrix_at(field, coordinates, (size_t)v, 0), sites, v,
                        move ? move[v] : 0);
    }
    for (size_t t = 0; t < sites->count; t++) {
        rg_set(field, rg_at(field, values.entries, t), field->one);
    }
    for (size_t i = 1; i < monomials->count; i++) {
        rg_monomial divisor;
        rg_monomial_set(divisor, rg_monoset_at(set, i), n);
        int v = 0;
        while (v < n - 1 && divisor[v] == 0) {
            v++;
        }
        divisor[v]--;
        rg_vec_mul(field, rg_matrix_at(field, values, i, 0),
                   rg_matrix_at(field, values, rg_monoset_find(set, divisor), 0),
                   rg_matrix_at(field, coordinates, (size_t)v, 0), sites->count);
    }
    rg_pool_free(scratch);
    return values;
}

rg_matrix rg_operator_values(rg_pool *pool, const rg_table *table, const rg_operator *op,
                             const rg_monomials *sites, const int64_t *move) {
    rg_matrix values = rg_matrix_new(pool, table->field, op->shifts.count, sites->count);
    rg_matrix monomials = rg_monomial_values(pool, table, &op->monomials, sites, move);
    rg_matrix_mul(table->field, values, RG_ASSIGN, op->coefficients, monomials);
    rg_release(monomials.entries);
    return values;
}

static void test_block(rg_pool *pool, const rg_table *table, const rg_operator *op,
                       const rg_equations *equations, uint8_t *outcomes) {
    const rg_field *field = table->field;
    size_t count = equations->sites.count;
    rg_matrix summands = rg_equation_terms(pool, table, equations);
    rg_matrix coefficients = rg_operator_values(pool, table, op, &equations->sites, NULL);
    rg_vec_mul(field, summands.entries, summands.entries, coefficients.entries,
               summands.rows * count);
    rg_elt *sums = rg_vec_new(pool, field, count);
    for (size_t k = 0; k < summands.rows; k++) {
        rg_vec_add(field, sums, sums, rg_matrix_at(field, summands, k, 0), count);
    }
    for (size_t t = 0; t < count; t++) {
        size_t k = 0;
        while (k < summands.rows && rg_is_zero(field, rg_matrix_at(field, summands, k, t))) {
            k++;
        }
        if (k < summands.rows) {
            outcomes[equations->ranks[t]] =
                rg_is_zero(field, rg_at(field, sums, t)) ? RG_HOLDS : RG_FAILS;
        }
    }
}

uint8_t *rg_test_operator(rg_pool *pool, const rg_table *table, const rg_operator *op, size_t end) {
    uint8_t *outcomes = RG_NEW(pool, uint8_t, end);
    for (size_t first = 0; first < end;) {
        rg_pool *scratch = rg_pool_new(pool);
        rg_equations block =
            rg_list_equations(scratch, table, &op->shifts, first, end, SITES_PER_BLOCK);
        test_block(scratch, table, op, &block, outcomes);
        first = block.next;
        rg_pool_free(scratch);
    }
    return outcomes;
}

size_t rg_count_outcomes(const uint8_t *outcomes, size_t first, size_t end, rg_outcome outcome) {
    size_t count = 0;
    for (size_t rank = first; rank < end; rank++) {
        count += outcomes[rank] == outcome;
    }
    return count;
}
