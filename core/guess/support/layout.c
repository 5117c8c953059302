#include "core/guess/support/layout.h"

/* Steps are compared this many at a time. */
enum { STEPS_IN_CHUNK = 32 };

rg_layout *rg_layout_new(rg_pool *pool, int dimension) {
    rg_layout *layout = RG_NEW(pool, rg_layout, 1);
    layout->set = rg_monoset_new(pool, dimension);
    return layout;
}

rg_layout *rg_layout_from(rg_pool *pool, const rg_monomials *list, int dimension) {
    rg_layout *layout = rg_layout_new(pool, dimension);
    for (size_t i = 0; i < list->count; i++) {
        rg_layout_add(layout, rg_monomial_at(list->exponents, i, dimension));
    }
    return layout;
}

size_t rg_layout_add(rg_layout *layout, const rg_exponent *a) {
    rg_monoset *set = layout->set;
    int n = set->dimension;
    size_t count = set->list.count, place = rg_monoset_add(set, a);
    if (place == count && place > 0) {
        layout->steps = rg_reserve(set->pool, layout->steps, count + 1, n * sizeof(rg_exponent));
        rg_monomial_div(rg_monomial_at(layout->steps, place, n), a, rg_monoset_at(set, place - 1),
                        n);
    }
    return place;
}

/* Two stretches that start at matching monomials match for as long as their steps do. */
static rg_run stretch(const rg_layout *from, size_t start, size_t end, const rg_layout *to,
                      size_t place) {
    size_t n = (size_t)from->set->dimension;
    size_t length = rg_min(end - start, to->set->list.count - place);
    if (length > 1 && (from != to || start != place)) {
        const rg_exponent *a = from->steps + (start + 1) * n, *b = to->steps + (place + 1) * n;
        size_t same = 0, most = (length - 1) * n;
        while (same + STEPS_IN_CHUNK <= most &&
               memcmp(a + same, b + same, STEPS_IN_CHUNK * sizeof *a) == 0) {
            same += STEPS_IN_CHUNK;
        }
        while (same < most && a[same] == b[same]) {
            same++;
        }
        length = 1 + same / n;
    }
    return (rg_run){(uint32_t)start, (uint32_t)place, (uint32_t)length};
}

rg_run rg_layout_meet(const rg_layout *from, size_t start, size_t end, const rg_exponent *shift,
                      const rg_layout *to) {
    rg_monomial product;
    rg_monomial_mul(product, shift, rg_monoset_at(from->set, start), from->set->dimension);
    size_t place = rg_monoset_find(to->set, product);
    return place == RG_ABSENT ? (rg_run){(uint32_t)start, 0, 0}
                              : stretch(from, start, end, to, place);
}

rg_run rg_layout_reach(const rg_layout *from, size_t start, size_t end, const rg_exponent *shift,
                       rg_layout *to) {
    rg_monomial product;
    rg_monomial_mul(product, shift, rg_monoset_at(from->set, start), from->set->dimension);
    return stretch(from, start, end, to, rg_layout_add(to, product));
}

rg_support rg_support_new(const rg_guess_run *run) {
    return (rg_support){run, rg_layout_new(run->pool, run->dimension)};
}

/* The address of f's coefficient at `place`, with `count` places from there on inside f. */
static rg_elt *places(rg_support support, rg_dense *f, size_t place, size_t count) {
    const rg_field *field = support.run->field;
    if (place + count > f->length) {
        f->length = place + count;
        f->coefficients = rg_reserve(support.run->pool, f->coefficients, f->length, field->size);
    }
    return rg_at(field, f->coefficients, place);
}

/* Steps `run` to the next stretch of shift * g that starts at a non-zero term. */
static bool next_stretch(rg_support support, rg_run *run, const rg_exponent *shift, rg_dense g) {
    const rg_field *field = support.run->field;
    size_t start = (size_t)run->a_start + run->length;
    if (start < g.length) {
        start += rg_vec_first_nonzero(field, rg_at(field, g.coefficients, start), g.length - start);
    }
    if (start == g.length) {
        return false;
    }
    *run = shift ? rg_layout_reach(support.layout, start, g.length, shift, support.layout)
                 : (rg_run){(uint32_t)start, (uint32_t)start, (uint32_t)(g.length - start)};
    return true;
}

void rg_dense_add_monomial(rg_support support, rg_dense *f, const rg_exponent *a) {
    const rg_field *field = support.run->field;
    rg_set(field, places(support, f, rg_layout_add(support.layout, a), 1), field->one);
}

rg_dense rg_dense_shifted(rg_support support, const rg_exponent *shift, rg_dense g) {
    const rg_field *field = support.run->field;
    rg_dense f = {0};
    for (rg_run run = {0}; next_stretch(support, &run, shift, g);) {
        rg_vec_copy(field, places(support, &f, run.b_start, run.length),
                    rg_at(field, g.coefficients, run.a_start), run.length);
    }
    f.length = rg_vec_trimmed(field, f.coefficients, f.length);
    return f;
}

rg_dense rg_dense_scaled(rg_support support, const rg_elt *c, rg_dense g) {
    rg_dense f = {rg_vec_new(support.run->pool, support.run->field, g.length), g.length};
    rg_vec_scale(support.run->field, f.coefficients, c, g.coefficients, g.length);
    return f;
}

void rg_dense_submul(rg_support support, rg_dense *f, const rg_elt *c, const rg_exponent *shift,
                     rg_dense g) {
    const rg_field *field = support.run->field;
    for (rg_run run = {0}; next_stretch(support, &run, shift, g);) {
        rg_vec_submul(field, places(support, f, run.b_start, run.length), c,
                      rg_at(field, g.coefficients, run.a_start), run.length);
    }
    f->length = rg_vec_trimmed(field, f->coefficients, f->length);
}

rg_mpoly rg_dense_to_mpoly(rg_pool *pool, rg_support support, rg_dense f) {
    return rg_mpoly_from_terms(pool, rg_guess_ring(support.run),
                               support.layout->set->list.exponents, f.coefficients, f.length);
}

void rg_trace_dense(rg_support support, rg_event event, rg_dense f) {
    if (rg_is_tracing(support.run)) {
        rg_pool *scratch = rg_pool_new(support.run->pool);
        rg_mpoly polynomial = rg_dense_to_mpoly(scratch, support, f);
        event.polynomial = &polynomial;
        rg_trace_event(support.run, event);
        rg_pool_free(scratch);
    }
}
