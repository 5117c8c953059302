/* Between elements and the numbers of relguess.h. */
#include "core/field/ops.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "elements are stored least byte first");
_Static_assert(sizeof(ulong) == sizeof(uint64_t), "a limb is 64 bits");

enum { SHOWN_DIGITS = 40 };

void rg_bytes_from_integer(const rg_field *field, rg_elt *out, const fmpz *integer) {
    ulong limbs[(field->size + 7) / 8];
    fmpz_get_ui_array(limbs, (slong)(sizeof limbs / sizeof *limbs), integer);
    rg_set(field, out, (const rg_elt *)limbs);
}

void rg_bytes_to_integer(const rg_field *field, fmpz *integer, const rg_elt *a) {
    size_t count = (field->size + 7) / 8;
    ulong limbs[count];
    limbs[count - 1] = 0;
    rg_set(field, (rg_elt *)limbs, a);
    fmpz_set_ui_array(integer, limbs, (slong)count);
}

static bool is_word_prime_field(const rg_field *field) {
    return field->kind == RG_FIELD_SMALL || field->kind == RG_FIELD_WORD;
}

static inline void set_word(const rg_field *field, rg_elt *out, uint64_t residue) {
    if (field->kind == RG_FIELD_SMALL) {
        *(uint32_t *)out = (uint32_t)residue;
    } else {
        *(uint64_t *)out = residue;
    }
}

static inline uint64_t word_residue(int64_t value, uint64_t p) {
    uint64_t magnitude = value < 0 ? -(uint64_t)value : (uint64_t)value;
    uint64_t residue = magnitude < p ? magnitude : magnitude % p;
    return value < 0 && residue ? p - residue : residue;
}

static void set_residue(const rg_field *field, rg_elt *out, const fmpz *integer) {
    if (is_word_prime_field(field)) {
        set_word(field, out,
                 COEFF_IS_MPZ(*integer) ? fmpz_fdiv_ui(integer, field->prime)
                                        : word_residue(*integer, field->prime));
        return;
    }
    fmpz_t residue;
    fmpz_init(residue);
    fmpz_mod(residue, integer, field->domain.characteristic);
    field->ops->from_integer(field, out, residue);
    fmpz_clear(residue);
}

void rg_set_integer(const rg_field *field, rg_elt *out, int64_t value) {
    if (is_word_prime_field(field)) {
        set_word(field, out, word_residue(value, field->prime));
        return;
    }
    fmpz_t integer;
    fmpz_init_set_si(integer, value);
    set_residue(field, out, integer);
    fmpz_clear(integer);
}

const char *rg_integer_excerpt(rg_pool *pool, const fmpz *integer) {
    char *text = fmpz_get_str(rg_alloc(pool, fmpz_sizeinbase(integer, 10) + 2, 1), 10, integer);
    return strlen(text) > SHOWN_DIGITS ? rg_format(pool, "%.*s...", SHOWN_DIGITS, text) : text;
}

_Noreturn static void refuse(const rg_field *field, const fmpq *number) {
    if (field->is_image) {
        rg_fail(RG_UNLUCKY_PRIME, NULL, "the prime divides a denominator");
    }
    rg_pool *pool = field->pool;
    const char *p = rg_integer_excerpt(pool, field->domain.characteristic);
    const char *text = rg_integer_excerpt(pool, fmpq_numref(number));
    if (!fmpz_is_one(fmpq_denref(number))) {
        text = rg_format(pool, "%s/%s", text, rg_integer_excerpt(pool, fmpq_denref(number)));
    }
    if (field->domain.degree == 1) {
        rg_fail(RG_INVALID_REQUEST, NULL,
                "%s has no value in GF(%s), as the prime divides its denominator; choose another "
                "field",
                text, p);
    }
    rg_fail(RG_INVALID_REQUEST, NULL,
            "%s is not an element of GF(%s^%d): write an element as the integer in 0..%s^%d-1 "
            "whose base-%s digits are its coefficients",
            text, p, field->domain.degree, p, field->domain.degree, p);
}

static void import_encoded(const rg_field *field, rg_elt *out, const fmpq *numbers, size_t length) {
    for (size_t i = 0; i < length; i++) {
        const fmpz *integer = fmpq_numref(numbers + i);
        if (!fmpz_is_one(fmpq_denref(numbers + i)) || fmpz_sgn(integer) < 0 ||
            fmpz_cmp(integer, field->cardinality) >= 0) {
            refuse(field, numbers + i);
        }
        field->ops->from_integer(field, rg_at(field, out, i), integer);
    }
}

/* Divides each out[i] by the denominator of numbers[i], with one inversion for them all: on the way
 * up an entry takes on the denominators before it, and on the way down sheds those and its own. */
static void divide_by_denominators(const rg_field *field, rg_elt *out, const fmpq *numbers,
                                   size_t length) {
    const rg_field_ops *ops = field->ops;
    RG_SCALAR(field, product);
    RG_SCALAR(field, denominator);
    rg_set(field, product, field->one);
    for (size_t i = 0; i < length; i++) {
        if (!fmpz_is_one(fmpq_denref(numbers + i))) {
            set_residue(field, denominator, fmpq_denref(numbers + i));
            if (rg_is_zero(field, denominator)) {
                refuse(field, numbers + i);
            }
            ops->mul(field, rg_at(field, out, i), rg_at(field, out, i), product, 1);
            ops->mul(field, product, product, denominator, 1);
        }
    }
    ops->inv(field, product, product);
    for (size_t i = length; i-- > 0;) {
        if (!fmpz_is_one(fmpq_denref(numbers + i))) {
            set_residue(field, denominator, fmpq_denref(numbers + i));
            ops->mul(field, rg_at(field, out, i), rg_at(field, out, i), product, 1);
            ops->mul(field, product, product, denominator, 1);
        }
    }
}

void rg_vec_import(const rg_field *field, rg_elt *out, const fmpq *numbers, size_t length) {
    if (field->domain.degree > 1) {
        import_encoded(field, out, numbers, length);
        return;
    }
    bool has_fractions = false, is_word = is_word_prime_field(field);
    for (size_t i = 0; i < length; i++) {
        const fmpz *numerator = fmpq_numref(numbers + i);
        if (is_word && !COEFF_IS_MPZ(*numerator)) {
            set_word(field, rg_at(field, out, i), word_residue(*numerator, field->prime));
        } else {
            set_residue(field, rg_at(field, out, i), numerator);
        }
        has_fractions |= !fmpz_is_one(fmpq_denref(numbers + i));
    }
    if (has_fractions) {
        divide_by_denominators(field, out, numbers, length);
    }
}

void rg_vec_export(const rg_field *field, fmpq *numbers, const rg_elt *a, size_t length) {
    for (size_t i = 0; i < length; i++) {
        if (field->kind == RG_FIELD_SMALL) {
            fmpz_set_ui(fmpq_numref(numbers + i), ((const uint32_t *)a)[i]);
        } else if (field->kind == RG_FIELD_WORD) {
            fmpz_set_ui(fmpq_numref(numbers + i), ((const uint64_t *)a)[i]);
        } else {
            field->ops->to_integer(field, fmpq_numref(numbers + i), rg_at(field, a, i));
        }
        fmpz_one(fmpq_denref(numbers + i));
    }
}

void rg_vec_random(const rg_field *field, rg_elt *out, size_t length, rg_random *random) {
    if (is_word_prime_field(field)) {
        for (size_t i = 0; i < length; i++) {
            uint64_t word, biased = -field->prime % field->prime;
            do {
                word = rg_random_word(random);
            } while (word * field->prime < biased);
            set_word(field, rg_at(field, out, i), (uint64_t)((rg_wide)word * field->prime >> 64));
        }
        return;
    }
    /* A limb more than q has leaves no bias that matters. */
    size_t count = (size_t)fmpz_size(field->cardinality) + 1;
    ulong limbs[count];
    fmpz_t integer;
    fmpz_init(integer);
    for (size_t i = 0; i < length; i++) {
        for (size_t j = 0; j < count; j++) {
            limbs[j] = rg_random_word(random);
        }
        fmpz_set_ui_array(integer, limbs, (slong)count);
        fmpz_mod(integer, integer, field->cardinality);
        field->ops->from_integer(field, rg_at(field, out, i), integer);
    }
    fmpz_clear(integer);
}
