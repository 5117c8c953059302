/* GF(p) for 2^31 < p < 2^64, in portable C. */
#include "core/field/word.h"

enum { COMBINED_ROWS = 16 }; /* Read side by side. */

/* The binary algorithm, without a branch on the data. With x the input, it keeps a * 2^k = +-x * u,
 * b * 2^k = -+x * v and a * v + b * u = p, and divides by 2^k at the end as Montgomery does. */
uint64_t rg_word_inverse(uint64_t a, uint64_t p) {
    if (a == 1) {
        return 1;
    }
    int k = __builtin_ctzll(a);
    uint64_t b = p, u = 1, v = 0, is_negated = 0;
    for (a >>= k; a != b;) {
        uint64_t difference = a - b, swaps = -(uint64_t)(a < b), sum = u + v;
        int zeros = __builtin_ctzll(difference);
        b += difference & swaps;
        a = ((difference ^ swaps) - swaps) >> zeros;
        v = (v ^ ((u ^ v) & swaps)) << zeros;
        u = sum;
        is_negated ^= swaps;
        k += zeros;
    }
    uint64_t p_inverse = rg_odd_word_inverse(p);
    for (int bits; k > 0; k -= bits) {
        bits = k < 63 ? k : 63;
        uint64_t multiple = -u * p_inverse & ((UINT64_C(1) << bits) - 1);
        u = (uint64_t)(((rg_wide)multiple * p + u) >> bits);
    }
    return is_negated ? p - u : u;
}

static void add(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    const uint64_t *x = (const uint64_t *)a, *y = (const uint64_t *)b, p = field->prime;
    for (size_t i = 0; i < length; i++) {
        ((uint64_t *)out)[i] = rg_word_add(x[i], y[i], p);
    }
}

static void sub(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    const uint64_t *x = (const uint64_t *)a, *y = (const uint64_t *)b, p = field->prime;
    for (size_t i = 0; i < length; i++) {
        ((uint64_t *)out)[i] = rg_word_sub(x[i], y[i], p);
    }
}

static void neg(const rg_field *field, rg_elt *out, const rg_elt *a, size_t length) {
    uint64_t p = field->prime;
    for (size_t i = 0; i < length; i++) {
        ((uint64_t *)out)[i] = rg_word_sub(0, ((const uint64_t *)a)[i], p);
    }
}

static void mul(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    const rg_word m = *(const rg_word *)field->detail;
    const uint64_t *x = (const uint64_t *)a, *y = (const uint64_t *)b;
    for (size_t i = 0; i < length; i++) {
        ((uint64_t *)out)[i] = rg_word_reduce(&m, (rg_wide)x[i] * y[i]);
    }
}

/* Shoup's product leaves 0..2p-1, which fits a word only if p has a bit to spare. */
static inline void multiply(const rg_field *field, uint64_t *out, uint64_t c, const uint64_t *a,
                            size_t length, bool adds) {
    const rg_word m = *(const rg_word *)field->detail;
    if (m.shift == 0) {
        for (size_t i = 0; i < length; i++) {
            out[i] = rg_word_reduce(&m, (rg_wide)a[i] * c + (adds ? out[i] : 0));
        }
        return;
    }
    uint64_t companion = rg_word_companion(&m, c);
    for (size_t i = 0; i < length; i++) {
        uint64_t product = a[i] * c - (uint64_t)((rg_wide)a[i] * companion >> 64) * m.p;
        product = rg_min(product, product - m.p);
        out[i] = adds ? rg_min(out[i] + product, out[i] + product - m.p) : product;
    }
}

static void scale(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                  size_t length) {
    multiply(field, (uint64_t *)out, *(const uint64_t *)c, (const uint64_t *)a, length, false);
}

static void addmul(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                   size_t length) {
    multiply(field, (uint64_t *)out, *(const uint64_t *)c, (const uint64_t *)a, length, true);
}

/* Four products fit two words if p has a bit to spare. */
static void dot(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                const rg_run *runs, size_t run_count) {
    const rg_word *m = field->detail;
    rg_wide sum = 0;
    uint64_t carries = 0;
    for (const rg_run *run = runs; run_count-- > 0; run++) {
        const uint64_t *x = (const uint64_t *)a + run->a_start;
        const uint64_t *y = (const uint64_t *)b + run->b_start;
        size_t i = 0, grouped = m->shift > 0 ? run->length : 0;
        for (; i + 4 <= grouped; i += 4) {
            rg_wide group = (rg_wide)x[i] * y[i] + (rg_wide)x[i + 1] * y[i + 1] +
                            (rg_wide)x[i + 2] * y[i + 2] + (rg_wide)x[i + 3] * y[i + 3];
            carries += __builtin_add_overflow(sum, group, &sum);
        }
        for (; i < run->length; i++) {
            carries += __builtin_add_overflow(sum, (rg_wide)x[i] * y[i], &sum);
        }
    }
    *(uint64_t *)out = rg_word_reduce_long(m, carries, sum);
}

static void combine(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *rows,
                    size_t stride, size_t row_count, size_t length) {
    const rg_word m = *(const rg_word *)field->detail;
    uint64_t *total = (uint64_t *)out;
    for (size_t first = 0; first < row_count; first += COMBINED_ROWS) {
        const uint64_t *from = (const uint64_t *)rows + first * stride;
        size_t taken = rg_min(COMBINED_ROWS, row_count - first);
        for (size_t i = 0; i < length; i++) {
            rg_word_sum sum =
                rg_word_sum_products((rg_word_sum){total[i], 0, 0}, (const uint64_t *)c + first, 1,
                                     from + i, stride, taken);
            total[i] = rg_word_reduce_long(&m, sum.top, (rg_wide)sum.high << 64 | sum.low);
        }
    }
}

static bool inv(const rg_field *field, rg_elt *out, const rg_elt *a) {
    uint64_t value = *(const uint64_t *)a;
    *(uint64_t *)out = value ? rg_word_inverse(value, field->prime) : 0;
    return value != 0;
}

void rg_word_init(rg_field *field, rg_field_ops *ops) {
    rg_word *m = RG_NEW(field->pool, rg_word, 1);
    m->p = field->prime;
    m->shift = __builtin_clzll(m->p);
    m->reciprocal = (uint64_t)(~(rg_wide)0 / (m->p << m->shift));
    field->kind = RG_FIELD_WORD;
    field->size = sizeof(uint64_t);
    field->detail = m;
    *ops = (rg_field_ops){
        .add = add,
        .sub = sub,
        .mul = mul,
        .neg = neg,
        .scale = scale,
        .addmul = addmul,
        .dot = dot,
        .combine = combine,
        .inv = inv,
        .from_integer = rg_bytes_from_integer,
        .to_integer = rg_bytes_to_integer,
    };
}
