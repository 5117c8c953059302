/* Chooses the method and the transform size of a product by estimating what each would cost.
 * Only the speed depends on these figures, which are in nanoseconds on the machine of
 * docs/performance.md. */
#include <math.h>

#include "core/field/cpu.h"
#include "core/poly/ntt/digits.h"
#include "core/poly/product.h"

static const struct {
    double level; /* One point through one level of a transform. */
    /* A multiplication and an addition within a vector operation, by the kind of element. */
    double small, word, binary_byte, binary_word, binary_limb;
} SPEEDS[] = {
    [RG_SIMD_SCALAR] = {0.55, 0.8, 1.0, 2.0, 5.6, 11},
    [RG_SIMD_AVX2] = {0.09, 0.09, 1.0, 0.15, 0.66, 0.8},
    [RG_SIMD_AVX512] = {0.045, 0.06, 0.25, 0.08, 0.2, 0.8},
};

static const double VECTOR_CALL = 9;          /* A vector operation of no length. */
static const double CYCLIC_CALL = 450;        /* A cyclic product of no length. */
static const double PASSES_IN_LEVELS = 3;     /* Loading a point, or multiplying two. */
static const double WORD_RECOMBINATION = 0.6; /* For each digit and prime. */
/* For elements of several limbs or coefficients. */
static const double ELEMENT_CALL = 2, ELEMENT_REDUCTION = 40, LIMB_PRODUCT = 0.8;

/* Below this many products of coefficients, no transform pays in any field. */
enum { ALWAYS_SCHOOLBOOK = 64 };

typedef struct {
    const rg_product *product;
    rg_layout layout;
    rg_simd simd;
    size_t shorter, longer, total;
} model;

static double multiplication_cost(const model *m, const rg_field *field) {
    double words = (double)field->size / sizeof(uint64_t), degree = field->domain.degree;
    switch (field->kind) {
    case RG_FIELD_SMALL:
        return SPEEDS[m->simd].small;
    case RG_FIELD_WORD:
        return SPEEDS[m->simd].word;
    case RG_FIELD_BIG:
        return ELEMENT_CALL + LIMB_PRODUCT * words * words;
    case RG_FIELD_BINARY:
        if (words > 1) {
            return 2 * ELEMENT_CALL + SPEEDS[m->simd].binary_limb * words * words;
        }
        return field->size == 1 ? SPEEDS[m->simd].binary_byte : SPEEDS[m->simd].binary_word;
    default:
        return ELEMENT_CALL + degree * degree * multiplication_cost(m, m->layout.subfield);
    }
}

/* The pairs of entries that meet, each weighed by its share of the longest lengths. */
static double weighted_pairs(const rg_product *p) {
    size_t inner = p->a.matrix.columns, columns = p->out.columns;
    double pairs = 0;
    for (size_t k = 0; k < inner; k++) {
        size_t left = 0, right = 0;
        for (size_t i = 0; i < p->out.rows; i++) {
            left += rg_factor_entry(p->field, &p->a, i * inner + k).length;
        }
        for (size_t j = 0; j < columns; j++) {
            right += rg_factor_entry(p->field, &p->b, k * columns + j).length;
        }
        pairs += (double)left * (double)right;
    }
    return pairs / ((double)p->a.length * (double)p->b.length);
}

/* The products of two coefficients that land below x^end. */
static double products_below(const model *m, size_t end) {
    double products = 0;
    size_t corners[] = {0, m->shorter, m->longer, m->total + 1};
    for (size_t i = 0; i < 4; i++) {
        double side = end > corners[i] ? (double)(end - corners[i]) : 0;
        products += (i == 0 || i == 3 ? 0.5 : -0.5) * side * (side + 1);
    }
    return products;
}

static double schoolbook_cost(const model *m, size_t start, size_t count) {
    double products = products_below(m, start + count) - products_below(m, start);
    const rg_field *field = m->product->field;
    size_t calls = rg_schoolbook_takes_dots(field, m->shorter, count) ? count : m->shorter;
    bool is_long = field->size > sizeof(uint64_t) || field->kind == RG_FIELD_EXTENSION;
    return weighted_pairs(m->product) *
           (products * multiplication_cost(m, field) +
            (is_long ? ELEMENT_REDUCTION : VECTOR_CALL) * (double)calls);
}

/* One cyclic product that transforms `entries` entries of its factors, and yields `count`. */
static double cyclic_cost(const model *m, size_t size, size_t entries, size_t count) {
    size_t inner = m->product->a.matrix.columns, results = rg_polymat_size(m->product->out);
    size_t points = size * m->layout.stride;
    double levels =
        (double)(entries + results) * ((double)rg_ceil_log2(points) + PASSES_IN_LEVELS) +
        (double)(results * inner) * PASSES_IN_LEVELS;
    double per_digit = m->layout.subfield->kind == RG_FIELD_SMALL
                           ? PASSES_IN_LEVELS * SPEEDS[m->simd].level
                           : WORD_RECOMBINATION;
    per_digit *= m->layout.limb_stride > 1 ? 2 * RG_CRT_LIMBS : 1;
    double per_prime = levels * (double)points * SPEEDS[m->simd].level +
                       per_digit * (double)(results * count * m->layout.stride);
    return CYCLIC_CALL + (double)rg_layout_primes(&m->layout, inner, size) * per_prime +
           (m->layout.stride > 1 ? ELEMENT_REDUCTION * (double)(results * count) : 0);
}

static size_t entries_to_transform(const model *m, const rg_factor *factor, size_t size) {
    const rg_spectra *kept = factor->spectra;
    bool is_kept = kept && kept->values && kept->points == size * m->layout.stride;
    return is_kept ? 0 : rg_polymat_size(factor->matrix);
}

static size_t size_for(const model *m, size_t length) {
    return rg_ceil_power_of_two(rg_max(length, RG_NTT_MIN_SIZE / m->layout.stride));
}

static rg_product_plan cheaper(rg_product_plan a, rg_product_plan b) {
    return b.cost < a.cost ? b : a;
}

static rg_product_plan plan_for_size(const model *m, size_t size) {
    const rg_product *p = m->product;
    size_t entries = entries_to_transform(m, &p->a, size) + entries_to_transform(m, &p->b, size);
    double once = cyclic_cost(m, size, entries, p->count);
    if (size >= rg_max(p->start + p->count, m->total - p->start)) {
        return (rg_product_plan){RG_BY_ONE_CYCLE, size, once};
    }
    size_t step = size - m->shorter + 1, chunks = p->count / step, rest = p->count % step;
    size_t in_longer = rg_polymat_size(p->a.length <= p->b.length ? p->b.matrix : p->a.matrix);
    double each = cyclic_cost(m, size, in_longer, step);
    double cost = cyclic_cost(m, size, entries, step) + ((double)chunks - 1) * each +
                  fmin(each, schoolbook_cost(m, p->start + p->count - rest, rest));
    rg_product_plan plan = {RG_BY_CHUNKS, size, chunks > 0 ? cost : INFINITY};
    size_t excess = m->total - size;
    if (size >= m->longer && size > p->start && 2 * excess <= size) {
        size_t all = rg_polymat_size(p->a.matrix) + rg_polymat_size(p->b.matrix);
        double top = fmin(schoolbook_cost(m, size, excess),
                          cyclic_cost(m, size_for(m, 2 * excess - 1), all, excess));
        plan = cheaper(plan, (rg_product_plan){RG_BY_UNWRAPPING, size, once + top});
    }
    return plan;
}

rg_product_plan rg_product_plan_of(const rg_product *product) {
    size_t a = product->a.length, b = product->b.length;
    rg_product_plan best = {.method = RG_BY_SCHOOLBOOK};
    if (rg_min(a, b) * product->count < ALWAYS_SCHOOLBOOK || rg_min(a, b) == 1) {
        return best;
    }
    model m = {product,           rg_layout_of(product->field),
               rg_cpu_get().simd, rg_min(a, b),
               rg_max(a, b),      a + b - 1};
    size_t largest = RG_NTT_MAX_SIZE / m.layout.stride;
    best.cost = schoolbook_cost(&m, product->start, product->count);
    if (best.cost < CYCLIC_CALL || largest < ALWAYS_SCHOOLBOOK) {
        return best;
    }
    if (m.shorter > largest / 4 * 3) {
        return (rg_product_plan){.method = RG_BY_HALVES};
    }
    size_t last = rg_min(largest, size_for(&m, m.total));
    for (size_t size = size_for(&m, m.shorter); size <= last; size *= 2) {
        best = cheaper(best, plan_for_size(&m, size));
    }
    return best;
}
