/* GF(p^k) for odd p, an element at a time. */
#include "core/field/extension.h"

#include "core/field/small.h"

enum { MAX_INLINE_DEGREE = 12 }; /* Up to it, plain loops beat calls to GF(p)'s kernels. */

static size_t degree_of(const rg_field *field) {
    return (size_t)field->domain.degree;
}

static void add(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    field->subfield->ops->add(field->subfield, out, a, b, length * degree_of(field));
}

static void sub(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    field->subfield->ops->sub(field->subfield, out, a, b, length * degree_of(field));
}

static void neg(const rg_field *field, rg_elt *out, const rg_elt *a, size_t length) {
    field->subfield->ops->neg(field->subfield, out, a, length * degree_of(field));
}

/* out += a * b, as polynomials: a scaled copy of the longer for each term of the shorter. */
static void add_scaled_copies(const rg_field *base, rg_elt *out, const rg_elt *a, size_t a_length,
                              const rg_elt *b, size_t b_length) {
    if (a_length > b_length) {
        add_scaled_copies(base, out, b, b_length, a, a_length);
        return;
    }
    for (size_t i = 0; i < a_length; i++) {
        if (!rg_is_zero(base, rg_at(base, a, i))) {
            base->ops->addmul(base, rg_at(base, out, i), rg_at(base, a, i), b, b_length);
        }
    }
}

/* wide += a * b, as polynomials: a dot product for each coefficient. */
static void add_product(const rg_field *field, rg_elt *wide, const rg_elt *a, const rg_elt *b) {
    const rg_field *base = field->subfield;
    size_t a_length = rg_vec_trimmed(base, a, degree_of(field));
    size_t b_length = rg_vec_trimmed(base, b, degree_of(field));
    if (a_length == 0 || b_length == 0) {
        return;
    }
    RG_SCALAR(field, reversed);
    RG_WIDE(field, product);
    rg_vec_reverse(base, reversed, b, b_length);
    for (size_t d = 0; d + 1 < a_length + b_length; d++) {
        size_t first = d < b_length ? 0 : d + 1 - b_length;
        rg_dot_uncounted(base, rg_at(base, product, d), rg_at(base, a, first),
                         rg_at(base, reversed, first + b_length - 1 - d),
                         rg_min(d + 1, a_length) - first);
    }
    base->ops->add(base, wide, wide, product, a_length + b_length - 1);
}

static bool is_inline(const rg_field *field) {
    return field->subfield->kind == RG_FIELD_SMALL && degree_of(field) <= MAX_INLINE_DEGREE;
}

static inline uint32_t reduce_sum(const rg_small *m, rg_wide sum) {
    return sum >> 64 ? rg_small_reduce_split(m, (uint64_t)(sum >> 32), (uint32_t)sum)
                     : rg_small_reduce(m, (uint64_t)sum);
}

static void multiply_inline(const rg_field *field, uint32_t *out, const uint32_t *a,
                            const uint32_t *b, const uint32_t *addend) {
    const rg_small *m = field->subfield->detail;
    const uint32_t *powers = (const uint32_t *)((const rg_extension *)field->detail)->high_powers;
    size_t k = degree_of(field);
    uint32_t high[MAX_INLINE_DEGREE];
    for (size_t d = 0; d + 1 < k; d++) {
        rg_wide sum = 0;
        for (size_t i = d + 1; i < k; i++) {
            sum += (uint64_t)a[i] * b[k + d - i];
        }
        high[d] = reduce_sum(m, sum);
    }
    /* From the top down, since `out` may be an input. */
    for (size_t d = k; d-- > 0;) {
        rg_wide sum = addend ? addend[d] : 0;
        for (size_t i = 0; i <= d; i++) {
            sum += (uint64_t)a[i] * b[d - i];
        }
        for (size_t i = 0; i + 1 < k; i++) {
            sum += (uint64_t)high[i] * powers[i * k + d];
        }
        out[d] = reduce_sum(m, sum);
    }
}

void rg_extension_reduce(const rg_field *field, rg_elt *out, rg_elt *wide) {
    const rg_extension *m = field->detail;
    const rg_field *base = field->subfield;
    size_t k = degree_of(field);
    if (m->high_powers) {
        rg_combine_uncounted(base, wide, rg_at(base, wide, k), m->high_powers, k, k - 1, k);
    } else {
        /* Folds down as many top coefficients at once as land below themselves. */
        for (size_t end = 2 * k - 1, count; end > k; end -= count) {
            count = rg_min(end - k, k + 1 - m->tail_length);
            add_scaled_copies(base, rg_at(base, wide, end - count - k),
                              rg_at(base, wide, end - count), count, m->tail, m->tail_length);
        }
    }
    rg_set(field, out, wide);
}

void rg_extension_times_x(const rg_field *field, rg_elt *out, const rg_elt *a, size_t length) {
    const rg_extension *m = field->detail;
    const rg_field *base = field->subfield;
    size_t k = degree_of(field);
    rg_vec_copy(base, rg_at(base, out, 1), a, k * length - 1);
    if (base->kind == RG_FIELD_SMALL && m->tail_length <= MAX_INLINE_DEGREE) {
        const rg_small small = *(const rg_small *)base->detail;
        const uint32_t *tail = (const uint32_t *)m->tail;
        for (size_t i = 0; i < length; i++) {
            uint32_t *next = (uint32_t *)out + i * k;
            uint64_t top = ((const uint32_t *)a)[i * k + k - 1];
            next[0] = 0;
            for (size_t j = 0; j < m->tail_length; j++) {
                next[j] = rg_small_reduce(&small, next[j] + top * tail[j]);
            }
        }
        return;
    }
    for (size_t i = 0; i < length; i++) {
        rg_elt *next = rg_at(field, out, i);
        rg_vec_zero(base, next, 1);
        base->ops->addmul(base, next, rg_at(base, a, i * k + k - 1), m->tail, m->tail_length);
    }
}

void rg_extension_shifts(const rg_field *field, rg_elt *out, const rg_elt *a) {
    rg_set(field, out, a);
    for (size_t i = 1; i < degree_of(field); i++) {
        rg_extension_times_x(field, rg_at(field, out, i), rg_at(field, out, i - 1), 1);
    }
}

/* out = a * b, plus `addend` unless that is NULL. */
static void multiply(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                     const rg_elt *addend) {
    if (is_inline(field)) {
        multiply_inline(field, (uint32_t *)out, (const uint32_t *)a, (const uint32_t *)b,
                        (const uint32_t *)addend);
        return;
    }
    RG_WIDE(field, wide);
    if (addend) {
        rg_set(field, wide, addend);
    }
    add_product(field, wide, a, b);
    rg_extension_reduce(field, out, wide);
}

static void mul(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    for (size_t i = 0; i < length; i++) {
        multiply(field, rg_at(field, out, i), rg_at(field, a, i), rg_at(field, b, i), NULL);
    }
}

void rg_extension_scale_each(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                             size_t length) {
    RG_SCALAR(field, factor);
    rg_set(field, factor, c);
    for (size_t i = 0; i < length; i++) {
        multiply(field, rg_at(field, out, i), factor, rg_at(field, a, i), NULL);
    }
}

void rg_extension_addmul_each(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                              size_t length) {
    RG_SCALAR(field, factor);
    rg_set(field, factor, c);
    for (size_t i = 0; i < length; i++) {
        multiply(field, rg_at(field, out, i), factor, rg_at(field, a, i), rg_at(field, out, i));
    }
}

void rg_extension_dot_each(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                           const rg_run *runs, size_t run_count) {
    RG_WIDE(field, wide);
    for (const rg_run *run = runs; run_count-- > 0; run++) {
        for (size_t i = 0; i < run->length; i++) {
            const rg_elt *x = rg_at(field, a, run->a_start + i);
            const rg_elt *y = rg_at(field, b, run->b_start + i);
            if (is_inline(field)) {
                multiply(field, wide, x, y, wide);
            } else {
                add_product(field, wide, x, y);
            }
        }
    }
    if (is_inline(field)) {
        rg_set(field, out, wide);
    } else {
        rg_extension_reduce(field, out, wide);
    }
}

/* A row of Euclid's algorithm: remainder = factor * a. */
typedef struct {
    rg_elt *remainder, *factor;
    size_t length;
} euclid_row;

/* Takes multiples of `low` from `high` until its remainder is the shorter. */
static void divide(const rg_field *field, euclid_row *high, const euclid_row *low) {
    const rg_field *base = field->subfield;
    RG_SCALAR(base, scale);
    RG_SCALAR(base, c);
    base->ops->inv(base, scale, rg_at(base, low->remainder, low->length - 1));
    base->ops->neg(base, scale, scale, 1);
    size_t factor_length = degree_of(field) + 2 - high->length;
    while (high->length >= low->length) {
        size_t shift = high->length - low->length;
        base->ops->mul(base, c, scale, rg_at(base, high->remainder, high->length - 1), 1);
        base->ops->addmul(base, rg_at(base, high->remainder, shift), c, low->remainder,
                          low->length);
        base->ops->addmul(base, rg_at(base, high->factor, shift), c, low->factor, factor_length);
        high->length = rg_vec_trimmed(base, high->remainder, high->length);
    }
}

static bool inv(const rg_field *field, rg_elt *out, const rg_elt *a) {
    const rg_extension *m = field->detail;
    const rg_field *base = field->subfield;
    RG_WIDE(field, modulus);
    RG_WIDE(field, element);
    RG_WIDE(field, factors);
    base->ops->neg(base, modulus, m->tail, degree_of(field));
    rg_set(base, rg_at(base, modulus, degree_of(field)), base->one);
    rg_set(field, element, a);
    rg_set(base, factors, base->one);
    euclid_row high = {modulus, rg_at(field, factors, 1), degree_of(field) + 1};
    euclid_row low = {element, factors, rg_vec_trimmed(base, element, degree_of(field))};
    while (low.length > 1) {
        divide(field, &high, &low);
        euclid_row held = high;
        high = low;
        low = held;
    }
    if (!base->ops->inv(base, low.remainder, low.remainder)) {
        return false;
    }
    base->ops->scale(base, out, low.remainder, low.factor, degree_of(field));
    return true;
}

/* So many digits make an integer that FLINT holds in place. */
static size_t digits_in_word(uint64_t p) {
    return 62 / (64 - (size_t)__builtin_clzll(p));
}

static void from_integer(const rg_field *field, rg_elt *out, const fmpz *integer) {
    const rg_field *base = field->subfield;
    uint64_t p = field->prime;
    size_t step = base->kind == RG_FIELD_SMALL ? digits_in_word(p) : 1;
    fmpz_t rest, digits, radix;
    fmpz_init_set(rest, integer);
    fmpz_init(digits);
    fmpz_init(radix);
    fmpz_pow_ui(radix, field->domain.characteristic, step);
    rg_vec_zero(field, out, 1);
    for (size_t i = 0; !fmpz_is_zero(rest); i += step) {
        fmpz_fdiv_qr(rest, digits, rest, radix);
        if (base->kind != RG_FIELD_SMALL) {
            base->ops->from_integer(base, rg_at(base, out, i), digits);
            continue;
        }
        uint32_t *digit = (uint32_t *)out + i;
        for (uint64_t word = fmpz_get_ui(digits); word > 0; word /= p) {
            *digit++ = (uint32_t)(word % p);
        }
    }
    fmpz_clear(rest);
    fmpz_clear(digits);
    fmpz_clear(radix);
}

static void to_integer(const rg_field *field, fmpz *integer, const rg_elt *a) {
    const rg_field *base = field->subfield;
    fmpz_t digit;
    fmpz_init(digit);
    fmpz_zero(integer);
    for (size_t i = rg_vec_trimmed(base, a, degree_of(field)); i-- > 0;) {
        base->ops->to_integer(base, digit, rg_at(base, a, i));
        fmpz_mul(integer, integer, field->domain.characteristic);
        fmpz_add(integer, integer, digit);
    }
    fmpz_clear(digit);
}

void rg_extension_init(rg_field *field, rg_field_ops *ops) {
    const rg_field *base = field->subfield;
    size_t k = degree_of(field);
    rg_extension *m = RG_NEW(field->pool, rg_extension, 1);
    field->kind = RG_FIELD_EXTENSION;
    field->size = k * base->size;
    field->detail = m;
    *ops = (rg_field_ops){
        .add = add,
        .sub = sub,
        .mul = mul,
        .neg = neg,
        .scale = rg_extension_scale_each,
        .addmul = rg_extension_addmul_each,
        .dot = rg_extension_dot_each,
        .inv = inv,
        .from_integer = from_integer,
        .to_integer = to_integer,
    };
    m->tail = rg_vec_new(field->pool, field, 1);
    for (size_t i = 0; i < k; i++) {
        base->ops->from_integer(base, rg_at(base, m->tail, i), field->domain.modulus + i);
    }
    neg(field, m->tail, m->tail, 1);
    m->tail_length = rg_vec_trimmed(base, m->tail, k);
    if (k * field->size <= RG_MAX_TABLE_BYTES) {
        m->high_powers = rg_vec_new(field->pool, field, k);
        rg_extension_shifts(field, m->high_powers, m->tail);
        rg_extension_use_planes(ops);
    }
}
