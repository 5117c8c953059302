/* In one variable a reduced Groebner basis is a shifted Popov basis, and the conditions at points
 * are one modulus: the product of the x - a, each as often as its multiplicity. */
#include "core/syzygy/approximant.h"
#include "core/syzygy/module.h"

/* A term of up to this many times the modulus's degree is reduced by division, not by powering. */
#define DIVIDE_UP_TO 8

/* The terms of degree below `length`. */
static rg_upoly dense_part(rg_pool *pool, const rg_field *field, const rg_polynomial *f,
                           size_t length) {
    size_t used = 0;
    for (size_t k = 0; k < f->length; k++) {
        used = f->exponents[k] < length ? rg_max(used, (size_t)f->exponents[k] + 1) : used;
    }
    rg_upoly dense = {rg_vec_new(pool, field, used), used};
    rg_elt *coefficients = rg_vec_new(pool, field, f->length);
    rg_vec_import(field, coefficients, f->coefficients, f->length);
    for (size_t k = 0; k < f->length; k++) {
        if (f->exponents[k] < length) {
            rg_set(field, rg_at(field, dense.coefficients, f->exponents[k]),
                   rg_at(field, coefficients, k));
        }
    }
    rg_release(coefficients);
    return dense;
}

static rg_upoly remainder_of(rg_pool *pool, const rg_field *field, const rg_polynomial *f,
                             rg_upoly modulus) {
    size_t degree = modulus.length - 1, reach = DIVIDE_UP_TO * modulus.length;
    rg_upoly sum = {rg_vec_new(pool, field, degree), degree}, part, x;
    rg_pool *scratch = rg_pool_new(pool);
    rg_upoly_divrem(scratch, field, NULL, &part, dense_part(scratch, field, f, reach), modulus);
    rg_vec_copy(field, sum.coefficients, part.coefficients, part.length);
    const rg_modulus *prepared = NULL;
    RG_SCALAR(field, c);
    for (size_t k = 0; k < f->length && degree > 0; k++) {
        if (f->exponents[k] < reach) {
            continue;
        }
        if (!prepared) {
            prepared = rg_modulus_new(scratch, field, modulus);
            x = (rg_upoly){rg_vec_new(scratch, field, 2), 2};
            rg_set(field, rg_at(field, x.coefficients, 1), field->one);
            rg_upoly_divrem(scratch, field, NULL, &x, x, modulus);
        }
        rg_pool *powering = rg_pool_new(scratch);
        fmpz exponent = f->exponents[k];
        part = rg_upoly_powmod(powering, prepared, x, &exponent);
        rg_vec_import(field, c, f->coefficients + k, 1);
        rg_vec_addmul(field, sum.coefficients, c, part.coefficients, part.length);
        rg_pool_free(powering);
    }
    rg_pool_free(scratch);
    sum.length = rg_vec_trimmed(field, sum.coefficients, degree);
    return sum;
}

static rg_upoly list_nodes(rg_pool *pool, const rg_module *module) {
    const rg_field *field = module->ring.field;
    size_t total = 0;
    for (size_t p = 0; p < module->point_count; p++) {
        total += module->multiplicities[p];
    }
    rg_upoly nodes = {rg_vec_new(pool, field, total), 0};
    for (size_t p = 0; p < module->point_count; p++) {
        for (uint32_t k = 0; k < module->multiplicities[p]; k++) {
            rg_set(field, rg_at(field, nodes.coefficients, nodes.length++),
                   rg_at(field, module->points, p));
        }
    }
    return nodes;
}

static rg_pade_problem state_problem(rg_pool *pool, const rg_module *module) {
    const rg_syzygies_request *request = module->request;
    const rg_field *field = module->ring.field;
    size_t n = request->columns, *orders = RG_NEW(pool, size_t, n);
    rg_upoly nodes = {0}, modulus = {0};
    if (!request->orders) {
        nodes = list_nodes(pool, module);
        modulus = rg_upoly_from_roots(pool, field, nodes.coefficients, nodes.length);
    }
    rg_polymat series = {request->rows, n, rg_alloc(pool, request->rows * n, sizeof(rg_upoly))};
    for (size_t j = 0; j < n; j++) {
        orders[j] = request->orders ? request->orders[j] : nodes.length;
        for (size_t e = j; e < request->rows * n; e += n) {
            series.entries[e] = request->orders
                                    ? dense_part(pool, field, &request->matrix[e], orders[j])
                                    : remainder_of(pool, field, &request->matrix[e], modulus);
        }
    }
    return (rg_pade_problem){series, orders, nodes.coefficients, module->is_iterative};
}

/* No degree exceeds the greatest order, so shifts further apart than that rank by position. */
static int64_t *state_shifts(rg_pool *pool, const rg_syzygies_request *request) {
    int64_t *shifts = RG_NEW(pool, int64_t, request->rows);
    for (size_t i = 0; i < request->rows; i++) {
        if (request->position_over_term) {
            shifts[i] = (int64_t)i * ((int64_t)RG_MAX_EXPONENT + 1);
        } else if (request->shifts) {
            shifts[i] = request->shifts[i];
        }
    }
    return shifts;
}

rg_module_basis rg_syzygies_univariate(rg_pool *pool, const rg_module *module) {
    const rg_field *field = module->ring.field;
    rg_pool *scratch = rg_pool_new(pool);
    rg_pade_problem problem = state_problem(scratch, module);
    rg_polymat popov =
        rg_pade_popov(scratch, field, &problem, state_shifts(scratch, module->request));
    size_t m = popov.rows;
    rg_module_basis basis = {.entries = rg_alloc(pool, m * m, sizeof(rg_mpoly))};
    for (size_t e = 0; e < m * m; e++) {
        rg_upoly entry = popov.entries[e];
        basis.entries[e] = rg_mpoly_from_dense(pool, field, 1, 0, entry.coefficients, entry.length);
    }
    for (size_t i = 0; i < m; i++) {
        rg_exponent lead[] = {(rg_exponent)(popov.entries[i * (m + 1)].length - 1), (rg_exponent)i};
        rg_monomials_push(pool, &basis.leads, lead, 2);
        basis.staircase_size += lead[0];
    }
    rg_pool_free(scratch);
    return basis;
}
