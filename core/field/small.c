/* GF(p) for p < 2^31, in portable C. */
#include "core/field/small.h"

static void add(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    const uint32_t *x = (const uint32_t *)a, *y = (const uint32_t *)b, p = (uint32_t)field->prime;
    for (size_t i = 0; i < length; i++) {
        ((uint32_t *)out)[i] = rg_small_add(x[i], y[i], p);
    }
}

static void sub(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    const uint32_t *x = (const uint32_t *)a, *y = (const uint32_t *)b, p = (uint32_t)field->prime;
    for (size_t i = 0; i < length; i++) {
        ((uint32_t *)out)[i] = rg_small_sub(x[i], y[i], p);
    }
}

static void neg(const rg_field *field, rg_elt *out, const rg_elt *a, size_t length) {
    uint32_t minus_one = (uint32_t)field->prime - 1;
    field->ops->scale(field, out, (const rg_elt *)&minus_one, a, length);
}

static void mul(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    const rg_small m = *(const rg_small *)field->detail;
    const uint32_t *x = (const uint32_t *)a, *y = (const uint32_t *)b;
    for (size_t i = 0; i < length; i++) {
        ((uint32_t *)out)[i] = rg_small_reduce(&m, (uint64_t)x[i] * y[i]);
    }
}

static void scale(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                  size_t length) {
    uint32_t factor = *(const uint32_t *)c, p = (uint32_t)field->prime;
    uint32_t companion = rg_small_companion(field->detail, factor);
    for (size_t i = 0; i < length; i++) {
        ((uint32_t *)out)[i] = rg_small_times(((const uint32_t *)a)[i], factor, companion, p);
    }
}

static void addmul(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                   size_t length) {
    uint32_t factor = *(const uint32_t *)c, p = (uint32_t)field->prime, *sum = (uint32_t *)out;
    uint32_t companion = rg_small_companion(field->detail, factor);
    for (size_t i = 0; i < length; i++) {
        uint32_t product = rg_small_times(((const uint32_t *)a)[i], factor, companion, p);
        sum[i] = rg_small_add(sum[i], product, p);
    }
}

/* Four products fit a word. */
static void dot(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                const rg_run *runs, size_t run_count) {
    rg_wide sum = 0;
    for (const rg_run *run = runs; run_count-- > 0; run++) {
        const uint32_t *x = (const uint32_t *)a + run->a_start;
        const uint32_t *y = (const uint32_t *)b + run->b_start;
        size_t i = 0;
        for (; i + 4 <= run->length; i += 4) {
            sum += (uint64_t)x[i] * y[i] + (uint64_t)x[i + 1] * y[i + 1] +
                   (uint64_t)x[i + 2] * y[i + 2] + (uint64_t)x[i + 3] * y[i + 3];
        }
        for (; i < run->length; i++) {
            sum += (uint64_t)x[i] * y[i];
        }
    }
    *(uint32_t *)out = rg_small_reduce_split(field->detail, (uint64_t)(sum >> 32), (uint32_t)sum);
}

static bool inv(const rg_field *field, rg_elt *out, const rg_elt *a) {
    uint32_t value = *(const uint32_t *)a;
    *(uint32_t *)out = value ? (uint32_t)rg_word_inverse(value, field->prime) : 0;
    return value != 0;
}

void rg_small_init(rg_field *field, rg_field_ops *ops) {
    rg_small *m = RG_NEW(field->pool, rg_small, 1);
    m->p = (uint32_t)field->prime;
    m->reciprocal = UINT64_MAX / m->p;
    m->inverse = 1.0 / m->p;
    field->kind = RG_FIELD_SMALL;
    field->size = sizeof(uint32_t);
    field->detail = m;
    *ops = (rg_field_ops){
        .add = add,
        .sub = sub,
        .mul = mul,
        .neg = neg,
        .scale = scale,
        .addmul = addmul,
        .dot = dot,
        .inv = inv,
        .from_integer = rg_bytes_from_integer,
        .to_integer = rg_bytes_to_integer,
    };
}
