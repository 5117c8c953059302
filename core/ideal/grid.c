#include "core/ideal/grid.h"

#include <stdlib.h>

#include "core/ideal/rational_terms.h"
#include "core/poly/upoly.h"

/* Ties keep the order in which the lines were found, so that a seed decides every choice. */
static int longest_first(const void *first, const void *second) {
    const rg_line *a = first, *b = second;
    if (a->length != b->length) {
        return a->length > b->length ? -1 : 1;
    }
    return (a->positions > b->positions) - (a->positions < b->positions);
}

static rg_lines find_lines(rg_pool *pool, const rg_monoset *indices, int variable) {
    uint32_t *positions = RG_NEW(pool, uint32_t, indices->list.count);
    rg_lines found = {0, RG_NEW(pool, rg_line, 1)};
    rg_monomial index;
    for (size_t start = 0; start < indices->list.count; start++) {
        if (rg_monoset_at(indices, start)[variable] > 0) {
            continue;
        }
        rg_monomial_set(index, rg_monoset_at(indices, start), indices->dimension);
        for (size_t at = start; at != RG_ABSENT; at = rg_monoset_find(indices, index)) {
            positions[index[variable]++] = (uint32_t)at;
        }
        found.lines = rg_reserve(pool, found.lines, found.count + 1, sizeof(rg_line));
        found.lines[found.count++] = (rg_line){positions, index[variable]};
        positions += index[variable];
    }
    qsort(found.lines, found.count, sizeof(rg_line), longest_first);
    return found;
}

/* How many of the line's first terms are marked. */
static size_t marked_length(rg_line line, const bool *marks) {
    size_t length = 0;
    while (length < line.length && marks[line.positions[length]]) {
        length++;
    }
    return length;
}

rg_grid rg_grid_new(rg_pool *pool, const rg_monomials *indices, const fmpq *values, int dimension) {
    size_t count = indices->count;
    rg_grid grid = {dimension,
                    rg_monoset_from(pool, indices, dimension),
                    values,
                    RG_NEW(pool, rg_lines, dimension),
                    memset(RG_NEW(pool, bool, count), true, count),
                    count};
    for (int k = 0; k < dimension; k++) {
        grid.along[k] = find_lines(pool, grid.indices, k);
        bool *is_solid = RG_NEW(pool, bool, count);
        grid.solid_count = 0;
        for (size_t i = 0; i < grid.along[k].count; i++) {
            rg_line line = grid.along[k].lines[i];
            for (size_t j = marked_length(line, grid.is_solid); j-- > 0; grid.solid_count++) {
                is_solid[line.positions[j]] = true;
            }
        }
        rg_release(grid.is_solid);
        grid.is_solid = is_solid;
    }
    return grid;
}

/* A reversed recurrence, in the form that its domain multiplies by. */
typedef struct {
    const rg_field *field; /* NULL for Q. */
    rg_upoly modular;
    fmpq_poly_struct *rational;
} multiplier;

static multiplier multiplier_new(rg_pool *pool, const rg_field *field, rg_values recurrence) {
    multiplier m = {.field = field};
    if (field) {
        m.modular = (rg_upoly){rg_vec_new(pool, field, recurrence.count), recurrence.count};
        rg_vec_import(field, m.modular.coefficients, recurrence.values, recurrence.count);
        rg_vec_reverse(field, m.modular.coefficients, m.modular.coefficients, recurrence.count);
    } else {
        m.rational = rg_qpoly_from(pool, recurrence);
        fmpq_poly_reverse(m.rational, m.rational, (slong)recurrence.count);
    }
    return m;
}

/* The line's terms times the multiplier, to as many terms. */
static fmpq *multiply_line(rg_pool *pool, const multiplier *m, const fmpq *values, rg_line line) {
    rg_values terms = {line.length, rg_rationals_new(pool, line.length)};
    for (size_t i = 0; i < line.length; i++) {
        fmpq_set(terms.values + i, values + line.positions[i]);
    }
    if (m->field) {
        rg_upoly series = {rg_vec_new(pool, m->field, line.length), line.length};
        rg_elt *product = rg_vec_new(pool, m->field, line.length);
        rg_vec_import(m->field, series.coefficients, terms.values, line.length);
        rg_upoly_mul_range(m->field, product, series, m->modular, 0, line.length);
        rg_vec_export(m->field, terms.values, product, line.length);
    } else {
        fmpq_poly_struct *series = rg_qpoly_from(pool, terms);
        fmpq_poly_mullow(series, series, m->rational, (slong)line.length);
        for (size_t i = 0; i < line.length; i++) {
            fmpq_poly_get_coeff_fmpq(terms.values + i, series, (slong)i);
        }
    }
    return terms.values;
}

bool rg_grid_satisfies(rg_pool *pool, const rg_grid *grid, int variable, rg_values recurrence) {
    multiplier m = multiplier_new(pool, NULL, recurrence);
    bool holds = true;
    for (size_t i = 0; holds && i < grid->along[variable].count; i++) {
        rg_line line = grid->along[variable].lines[i];
        rg_pool *scratch = rg_pool_new(pool);
        const fmpq *product = multiply_line(scratch, &m, grid->values, line);
        for (size_t j = recurrence.count - 1; j < line.length; j++) {
            holds = holds && fmpq_is_zero(product + j);
        }
        rg_pool_free(scratch);
    }
    return holds;
}

static rg_polynomial collect(rg_pool *pool, rg_pool *scratch, const rg_grid *grid, fmpq *values) {
    int n = grid->dimension;
    rg_monomials support = {0};
    for (size_t i = 0; i < grid->indices->list.count; i++) {
        if (!fmpq_is_zero(values + i)) {
            rg_monomials_push(scratch, &support, rg_monoset_at(grid->indices, i), n);
        }
    }
    rg_monomials_sort(scratch, rg_ordering_new(scratch, NULL, n, NULL), &support);
    rg_polynomial f = {support.count, RG_NEW(pool, rg_exponent, support.count * (size_t)n),
                       rg_rationals_new(pool, support.count)};
    for (size_t i = 0; i < f.length; i++) {
        const rg_exponent *monomial = rg_monomial_at(support.exponents, f.length - 1 - i, n);
        rg_monomial_set(rg_monomial_at(f.exponents, i, n), monomial, n);
        fmpq_swap(f.coefficients + i, values + rg_monoset_find(grid->indices, monomial));
    }
    return f;
}

rg_polynomial rg_grid_numerator(rg_context *context, rg_pool *pool, const rg_domain *domain,
                                const rg_grid *grid, const rg_values *recurrences) {
    size_t count = grid->indices->list.count;
    const rg_field *field =
        rg_domain_is_rational(domain) ? NULL : rg_counted_field(context, pool, domain);
    bool *is_kept = rg_duplicate(pool, grid->is_solid, count, sizeof(bool));
    fmpq *values = rg_rationals_new(pool, count);
    for (size_t i = 0; i < count; i++) {
        for (int k = 0; k < grid->dimension; k++) {
            is_kept[i] =
                is_kept[i] && rg_monoset_at(grid->indices, i)[k] + 1 < recurrences[k].count;
        }
        if (is_kept[i]) {
            fmpq_set(values + i, grid->values + i);
        }
    }
    for (int k = 0; k < grid->dimension; k++) {
        multiplier m = multiplier_new(pool, field, recurrences[k]);
        for (size_t i = 0; i < grid->along[k].count; i++) {
            rg_line line = grid->along[k].lines[i];
            line.length = marked_length(line, is_kept);
            rg_pool *scratch = rg_pool_new(pool);
            fmpq *product = line.length > 0 ? multiply_line(scratch, &m, values, line) : NULL;
            for (size_t j = 0; j < line.length; j++) {
                fmpq_swap(values + line.positions[j], product + j);
            }
            rg_pool_free(scratch);
        }
    }
    return collect(context->pool, pool, grid, values);
}
