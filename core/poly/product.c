/* Cuts a product down to the coefficients that matter, and carries out the plan for it. */
#include "core/poly/product.h"

static size_t total_length(const rg_product *p) {
    return p->a.length > 0 && p->b.length > 0 ? p->a.length + p->b.length - 1 : 0;
}

/* Drops the coefficients of `factor` that cannot reach the range. */
static void narrow(rg_product *p, rg_factor *factor, const rg_factor *other) {
    size_t low = p->start >= other->length ? p->start - other->length + 1 : 0;
    factor->length = rg_min(factor->length, p->start + p->count) - low;
    factor->from += low;
    p->start -= low;
}

/* The same product for another range, and another place. Kept transforms would not fit it. */
static rg_product part_of(rg_product p, size_t start, size_t count, rg_polymat out, size_t offset) {
    p.a.spectra = p.b.spectra = NULL;
    return (rg_product){p.field, p.a, p.b, start, count, out, offset};
}

static void by_unwrapping(const rg_product *p, size_t size) {
    const rg_field *field = p->field;
    rg_pool *scratch = rg_pool_new(field->pool);
    size_t excess = total_length(p) - size, end = p->start + p->count;
    rg_polymat top = rg_polymat_new_raw(scratch, field, p->out.rows, p->out.columns, excess);
    rg_product_compute(part_of(*p, size, excess, top, 0));
    rg_product cyclic = *p;
    cyclic.count = rg_min(end, size) - p->start;
    rg_product_cyclic(&cyclic, size);
    for (size_t i = 0; i < rg_polymat_size(top); i++) {
        rg_elt *out = rg_product_output(p, i), *wrapped = top.entries[i].coefficients;
        if (p->start < excess) {
            rg_vec_sub(field, out, out, rg_at(field, wrapped, p->start),
                       rg_min(end, excess) - p->start);
        }
        rg_vec_copy(field, rg_at(field, out, cyclic.count), wrapped, p->count - cyclic.count);
    }
    rg_pool_free(scratch);
}

static void by_chunks(rg_product p, size_t size) {
    rg_pool *scratch = rg_pool_new(p.field->pool);
    bool is_a_shorter = p.a.length <= p.b.length;
    rg_factor *shorter = is_a_shorter ? &p.a : &p.b;
    rg_spectra spectra = {.pool = scratch};
    shorter->spectra = shorter->spectra ? shorter->spectra : &spectra;
    size_t step = size - shorter->length + 1;
    for (size_t done = 0; done < p.count; done += step) {
        rg_product chunk =
            part_of(p, p.start + done, rg_min(step, p.count - done), p.out, p.offset + done);
        if (4 * chunk.count < step) {
            rg_product_compute(chunk); /* A short rest may have a cheaper way of its own. */
            break;
        }
        rg_factor *whole = is_a_shorter ? &chunk.a : &chunk.b;
        narrow(&chunk, is_a_shorter ? &chunk.b : &chunk.a, whole);
        whole->spectra = shorter->spectra;
        rg_product_cyclic(&chunk, size);
    }
    rg_pool_free(scratch);
}

static void by_halves(const rg_product *p) {
    const rg_field *field = p->field;
    bool is_a_shorter = p->a.length <= p->b.length;
    size_t half = rg_min(p->a.length, p->b.length) / 2;
    rg_product low = part_of(*p, p->start, p->count, p->out, p->offset);
    (is_a_shorter ? &low.a : &low.b)->length = half;
    rg_product_compute(low);

    rg_pool *scratch = rg_pool_new(field->pool);
    size_t first = rg_max(p->start, half), count = p->start + p->count - first;
    rg_polymat more = rg_polymat_new_raw(scratch, field, p->out.rows, p->out.columns, count);
    rg_product high = part_of(*p, first - half, count, more, 0);
    rg_factor *halved = is_a_shorter ? &high.a : &high.b;
    halved->from += half;
    halved->length -= half;
    rg_product_compute(high);
    for (size_t i = 0; i < rg_polymat_size(more); i++) {
        rg_elt *out = rg_at(field, rg_product_output(p, i), first - p->start);
        rg_vec_add(field, out, out, more.entries[i].coefficients, count);
    }
    rg_pool_free(scratch);
}

void rg_product_compute(rg_product p) {
    size_t total = total_length(&p);
    size_t count = p.start < total ? rg_min(p.count, total - p.start) : 0;
    for (size_t i = 0; count < p.count && i < rg_polymat_size(p.out); i++) {
        rg_vec_zero(p.field, rg_at(p.field, rg_product_output(&p, i), count), p.count - count);
    }
    p.count = count;
    if (count == 0) {
        return;
    }
    narrow(&p, &p.a, &p.b);
    narrow(&p, &p.b, &p.a);
    rg_product_plan plan = rg_product_plan_of(&p);
    switch (plan.method) {
    case RG_BY_SCHOOLBOOK:
        rg_product_schoolbook(&p);
        break;
    case RG_BY_ONE_CYCLE:
        rg_product_cyclic(&p, plan.size);
        break;
    case RG_BY_UNWRAPPING:
        by_unwrapping(&p, plan.size);
        break;
    case RG_BY_CHUNKS:
        by_chunks(p, plan.size);
        break;
    case RG_BY_HALVES:
        by_halves(&p);
        break;
    }
}
