/* GF(p^k) for odd p. An element is its k coefficients in GF(p), whose kernels do the work. */
#include "core/field/ops.h"

typedef struct {
    const rg_field *base;
    size_t degree;
    rg_elt *tail; /* x^k modulo the modulus. */
    size_t tail_length;
} extension;

/* Declares the 2k coefficients of a product on the stack, at zero. */
#define WIDE(field, name)                                                                          \
    uint64_t name##_storage[(2 * (field)->size + 7) / 8];                                          \
    rg_elt *const name = memset(name##_storage, 0, sizeof name##_storage)

static void add(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    const extension *m = field->detail;
    m->base->ops->add(m->base, out, a, b, length * m->degree);
}

static void sub(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    const extension *m = field->detail;
    m->base->ops->sub(m->base, out, a, b, length * m->degree);
}

static void neg(const rg_field *field, rg_elt *out, const rg_elt *a, size_t length) {
    const extension *m = field->detail;
    m->base->ops->neg(m->base, out, a, length * m->degree);
}

/* out += a * b, as polynomials. */
static void add_product(const rg_field *base, rg_elt *out, const rg_elt *a, size_t a_length,
                        const rg_elt *b, size_t b_length) {
    if (a_length > b_length) {
        add_product(base, out, b, b_length, a, a_length);
        return;
    }
    for (size_t i = 0; i < a_length; i++) {
        if (!rg_is_zero(base, rg_at(base, a, i))) {
            base->ops->addmul(base, rg_at(base, out, i), rg_at(base, a, i), b, b_length);
        }
    }
}

/* Folds down as many top coefficients at once as land below themselves. */
static void reduce(const rg_field *field, rg_elt *out, rg_elt *wide) {
    const extension *m = field->detail;
    for (size_t end = 2 * m->degree - 1, count; end > m->degree; end -= count) {
        count = rg_min(end - m->degree, m->degree + 1 - m->tail_length);
        add_product(m->base, rg_at(m->base, wide, end - count - m->degree),
                    rg_at(m->base, wide, end - count), count, m->tail, m->tail_length);
    }
    rg_set(field, out, wide);
}

static void multiply(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                     const rg_elt *addend) {
    const extension *m = field->detail;
    WIDE(field, wide);
    if (addend) {
        rg_set(field, wide, addend);
    }
    add_product(m->base, wide, a, m->degree, b, m->degree);
    reduce(field, out, wide);
}

static void mul(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    for (size_t i = 0; i < length; i++) {
        multiply(field, rg_at(field, out, i), rg_at(field, a, i), rg_at(field, b, i), NULL);
    }
}

static void scale(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                  size_t length) {
    RG_SCALAR(field, factor);
    rg_set(field, factor, c);
    for (size_t i = 0; i < length; i++) {
        multiply(field, rg_at(field, out, i), factor, rg_at(field, a, i), NULL);
    }
}

static void addmul(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                   size_t length) {
    RG_SCALAR(field, factor);
    rg_set(field, factor, c);
    for (size_t i = 0; i < length; i++) {
        multiply(field, rg_at(field, out, i), factor, rg_at(field, a, i), rg_at(field, out, i));
    }
}

static void dot(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                const rg_run *runs, size_t run_count) {
    const extension *m = field->detail;
    WIDE(field, wide);
    for (const rg_run *run = runs; run_count-- > 0; run++) {
        for (size_t i = 0; i < run->length; i++) {
            add_product(m->base, wide, rg_at(field, a, run->a_start + i), m->degree,
                        rg_at(field, b, run->b_start + i), m->degree);
        }
    }
    reduce(field, out, wide);
}

/* A row of Euclid's algorithm: remainder = factor * a. */
typedef struct {
    rg_elt *remainder, *factor;
    size_t length;
} euclid_row;

/* Takes multiples of `low` from `high` until its remainder is the shorter. */
static void divide(const extension *m, euclid_row *high, const euclid_row *low) {
    const rg_field *base = m->base;
    RG_SCALAR(base, scale);
    RG_SCALAR(base, c);
    base->ops->inv(base, scale, rg_at(base, low->remainder, low->length - 1));
    base->ops->neg(base, scale, scale, 1);
    size_t factor_length = m->degree + 2 - high->length;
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
    const extension *m = field->detail;
    const rg_field *base = m->base;
    WIDE(field, modulus);
    WIDE(field, element);
    WIDE(field, factors);
    base->ops->neg(base, modulus, m->tail, m->degree);
    rg_set(base, rg_at(base, modulus, m->degree), base->one);
    rg_set(field, element, a);
    rg_set(base, factors, base->one);
    euclid_row high = {modulus, rg_at(field, factors, 1), m->degree + 1};
    euclid_row low = {element, factors, rg_vec_trimmed(base, element, m->degree)};
    while (low.length > 1) {
        divide(m, &high, &low);
        euclid_row held = high;
        high = low;
        low = held;
    }
    if (!base->ops->inv(base, low.remainder, low.remainder)) {
        return false;
    }
    base->ops->scale(base, out, low.remainder, low.factor, m->degree);
    return true;
}

static void from_integer(const rg_field *field, rg_elt *out, const fmpz *integer) {
    const extension *m = field->detail;
    fmpz_t rest, digit;
    fmpz_init_set(rest, integer);
    fmpz_init(digit);
    rg_vec_zero(field, out, 1);
    for (size_t i = 0; !fmpz_is_zero(rest); i++) {
        fmpz_fdiv_qr(rest, digit, rest, field->domain.characteristic);
        m->base->ops->from_integer(m->base, rg_at(m->base, out, i), digit);
    }
    fmpz_clear(rest);
    fmpz_clear(digit);
}

static void to_integer(const rg_field *field, fmpz *integer, const rg_elt *a) {
    const extension *m = field->detail;
    fmpz_t digit;
    fmpz_init(digit);
    fmpz_zero(integer);
    for (size_t i = m->degree; i-- > 0;) {
        m->base->ops->to_integer(m->base, digit, rg_at(m->base, a, i));
        fmpz_mul(integer, integer, field->domain.characteristic);
        fmpz_add(integer, integer, digit);
    }
    fmpz_clear(digit);
}

void rg_extension_init(rg_field *field, rg_field_ops *ops) {
    extension *m = RG_NEW(field->pool, extension, 1);
    const rg_field *base = m->base =
        rg_field_new(field->pool, &(rg_domain){.characteristic = field->domain.characteristic});
    m->degree = (size_t)field->domain.degree;
    m->tail = rg_vec_new(field->pool, base, m->degree);
    for (size_t i = 0; i < m->degree; i++) {
        base->ops->from_integer(base, rg_at(base, m->tail, i), field->domain.modulus + i);
    }
    base->ops->neg(base, m->tail, m->tail, m->degree);
    m->tail_length = rg_vec_trimmed(base, m->tail, m->degree);
    field->kind = RG_FIELD_EXTENSION;
    field->size = m->degree * base->size;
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
        .from_integer = from_integer,
        .to_integer = to_integer,
    };
}
