/* The quadratic product, on the field's vector operations. */
#include "core/poly/product.h"

enum {
    /* A dot product reduces once, which pays for its call from these lengths on. */
    WORD_DOT_FROM = 96,
    LONG_ELEMENT_DOT_FROM = 2,
    STACK_BYTES = 2048,
};

/* Coefficients start..end-1 of a product with a non-zero factor, which are added to `out`. */
typedef struct {
    rg_elt *out;
    rg_upoly shorter, longer;
    size_t start, end;
} pair;

static void add_multiples(const rg_field *field, const pair *p) {
    for (size_t i = 0; i < p->shorter.length; i++) {
        size_t first = rg_max(p->start, i), end = rg_min(p->end, i + p->longer.length);
        const rg_elt *coefficient = rg_at(field, p->shorter.coefficients, i);
        if (first < end && !rg_is_zero(field, coefficient)) {
            rg_vec_addmul(field, rg_at(field, p->out, first - p->start), coefficient,
                          rg_at(field, p->longer.coefficients, first - i), end - first);
        }
    }
}

/* `scratch` has room for the shorter factor and the range. */
static void add_dots(const rg_field *field, const pair *p, rg_elt *scratch) {
    size_t degree = p->shorter.length - 1;
    rg_elt *reversed = scratch, *dots = rg_at(field, scratch, p->shorter.length);
    rg_vec_reverse(field, reversed, p->shorter.coefficients, p->shorter.length);
    for (size_t k = p->start; k < p->end; k++) {
        size_t first = k > degree ? k - degree : 0, end = rg_min(k + 1, p->longer.length);
        rg_vec_dot(field, rg_at(field, dots, k - p->start),
                   rg_at(field, reversed, degree + first - k),
                   rg_at(field, p->longer.coefficients, first), end - first);
    }
    rg_vec_add(field, p->out, p->out, dots, p->end - p->start);
}

bool rg_schoolbook_takes_dots(const rg_field *field, size_t shorter, size_t count) {
    bool is_word = field->size <= sizeof(uint64_t) && field->kind != RG_FIELD_EXTENSION;
    return count < shorter || shorter >= (is_word ? WORD_DOT_FROM : LONG_ELEMENT_DOT_FROM);
}

static void add_product(const rg_product *product, rg_elt *out, rg_upoly a, rg_upoly b) {
    const rg_field *field = product->field;
    if (a.length == 0 || b.length == 0 || a.length + b.length - 1 <= product->start) {
        return;
    }
    pair p = {out, a.length < b.length ? a : b, a.length < b.length ? b : a, product->start,
              rg_min(product->start + product->count, a.length + b.length - 1)};
    if (!rg_schoolbook_takes_dots(field, p.shorter.length, p.end - p.start)) {
        add_multiples(field, &p);
        return;
    }
    uint64_t stack[STACK_BYTES / sizeof(uint64_t)];
    size_t bytes = (p.shorter.length + p.end - p.start) * field->size;
    void *heap = bytes > sizeof stack ? rg_alloc_raw(field->pool, bytes, 1) : NULL;
    add_dots(field, &p, heap ? heap : (void *)stack);
    rg_release(heap);
}

void rg_product_schoolbook(const rg_product *product) {
    const rg_field *field = product->field;
    size_t inner = product->a.matrix.columns, columns = product->out.columns;
    for (size_t position = 0; position < rg_polymat_size(product->out); position++) {
        rg_elt *out = rg_product_output(product, position);
        rg_vec_zero(field, out, product->count);
        for (size_t k = 0; k < inner; k++) {
            add_product(product, out,
                        rg_factor_entry(field, &product->a, position / columns * inner + k),
                        rg_factor_entry(field, &product->b, k * columns + position % columns));
        }
    }
}
