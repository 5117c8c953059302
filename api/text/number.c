#include "api/text/number.h"

#include <inttypes.h>
#include <string.h>

enum {
    LONGEST_NUMBERS_BY_EXPONENT = 16, /* How many of the longest numbers exponents may spell. */
    FREE_EXPONENT = 40,               /* Those up to this one are not counted. */
};
#define HUGE_EXPONENT ((int64_t)1 << 50)

typedef struct {
    bool is_negative;
    api_span whole, fraction, denominator;
    int64_t exponent;
    api_number_form form;
} parts;

api_digit_limit api_digit_limit_of(uint64_t digits) {
    digits = rg_min(digits, HUGE_EXPONENT / 2);
    return (api_digit_limit){digits, digits * LONGEST_NUMBERS_BY_EXPONENT};
}

static inline bool take(api_span *rest, const char *prefix) {
    size_t length = strlen(prefix);
    if (rest->length < length || memcmp(rest->start, prefix, length) != 0) {
        return false;
    }
    *rest = (api_span){rest->start + length, rest->length - length};
    return true;
}

static api_span take_digits(api_span *rest) {
    const char *after = api_after_digits(rest->start, rest->start + rest->length);
    api_span digits = {rest->start, (size_t)(after - rest->start)};
    *rest = (api_span){rest->start + digits.length, rest->length - digits.length};
    return digits;
}

/* Returns whether it is a minus. */
static bool take_sign(api_span *rest) {
    return !take(rest, "+") && (take(rest, "-") || take(rest, "\u2212"));
}

static bool take_exponent(api_span *rest, int64_t *exponent) {
    bool is_negative = take_sign(rest);
    api_span digits = take_digits(rest);
    for (size_t i = 0; i < digits.length && *exponent < HUGE_EXPONENT; i++) {
        *exponent = *exponent * 10 + (digits.start[i] - '0');
    }
    *exponent = is_negative ? -*exponent : *exponent;
    return digits.length > 0;
}

static char digit_at(const parts *p, size_t i) {
    if (i < p->whole.length) {
        return p->whole.start[i];
    }
    if (i - p->whole.length < p->fraction.length) {
        return p->fraction.start[i - p->whole.length];
    }
    return '0';
}

static void measure(parts *p) {
    size_t first = 0, length = p->whole.length + p->fraction.length, last = length;
    while (first < length && digit_at(p, first) == '0') {
        first++;
    }
    while (last > first && digit_at(p, last - 1) == '0') {
        last--;
    }
    p->form.digits = length - first;
    p->form.significant = last - first;
    p->form.places = (int64_t)p->fraction.length - p->exponent;
}

static bool split(parts *p, api_span rest) {
    *p = (parts){.is_negative = take_sign(&rest)};
    p->whole = take_digits(&rest);
    if (take(&rest, "/")) {
        p->form.is_fraction = true;
        p->denominator = take_digits(&rest);
    } else {
        p->form.has_point = take(&rest, ".");
        p->fraction = take_digits(&rest);
        p->form.has_exponent = take(&rest, "e") || take(&rest, "E");
        if (p->form.has_exponent && !take_exponent(&rest, &p->exponent)) {
            return false;
        }
    }
    measure(p);
    return rest.length == 0 && p->whole.length + p->fraction.length > 0 &&
           (!p->form.is_fraction || p->denominator.length > 0);
}

/* The integer whose digits are those of `high` and then those of `low`. */
static void set_digits(fmpz *out, api_span high, api_span low) {
    size_t length = high.length + low.length;
    char nearby[64], *digits = length < sizeof nearby ? nearby : flint_malloc(length + 1);
    memcpy(digits, high.start, high.length);
    memcpy(digits + high.length, low.start, low.length);
    digits[length] = '\0';
    int64_t small;
    if (api_scan_small_integer(&small, digits, digits + length)) {
        fmpz_set_si(out, small);
    } else {
        fmpz_set_str(out, digits, 10);
    }
    if (digits != nearby) {
        flint_free(digits);
    }
}

static api_number_status read_fraction(fmpq *out, const parts *p, const api_digit_limit *limit) {
    if (p->form.digits > limit->digits || p->denominator.length > limit->digits) {
        return API_NUMBER_TOO_LONG;
    }
    set_digits(fmpq_numref(out), p->whole, (api_span){"", 0});
    set_digits(fmpq_denref(out), p->denominator, (api_span){"", 0});
    if (fmpz_is_zero(fmpq_denref(out))) {
        fmpq_zero(out);
        return API_NUMBER_ZERO_DENOMINATOR;
    }
    fmpq_canonicalise(out);
    return API_NUMBER_READ;
}

static api_number_status read_decimal(fmpq *out, const parts *p, api_digit_limit *limit) {
    int64_t places = p->form.places;
    uint64_t scale = (uint64_t)(places < 0 ? -places : places);
    uint64_t implied = (uint64_t)(p->exponent < 0 ? -p->exponent : p->exponent);
    if (p->form.digits == 0) {
        fmpq_zero(out);
        return API_NUMBER_READ;
    }
    if ((places < 0 ? p->form.digits + scale : rg_max(p->form.digits, scale)) > limit->digits) {
        return API_NUMBER_TOO_LONG;
    }
    if (implied > FREE_EXPONENT) {
        if (implied > limit->implied_digits_left) {
            return API_NUMBER_TOO_MANY_LONG;
        }
        limit->implied_digits_left -= implied;
    }
    fmpz *numerator = fmpq_numref(out), *denominator = fmpq_denref(out);
    set_digits(numerator, p->whole, p->fraction);
    fmpz_set_ui(denominator, places == 0 ? 1 : 10);
    if (places > 0) {
        fmpz_pow_ui(denominator, denominator, scale);
        fmpq_canonicalise(out);
    } else if (places < 0) {
        fmpz_pow_ui(denominator, denominator, scale);
        fmpz_mul(numerator, numerator, denominator);
        fmpz_one(denominator);
    }
    return API_NUMBER_READ;
}

api_number_status api_parse_number(fmpq *out, api_number_form *form, api_span text,
                                   api_digit_limit *limit) {
    parts p;
    if (!split(&p, text)) {
        return API_NUMBER_MALFORMED;
    }
    if (form) {
        *form = p.form;
    }
    api_number_status status =
        p.form.is_fraction ? read_fraction(out, &p, limit) : read_decimal(out, &p, limit);
    if (p.is_negative) {
        fmpq_neg(out, out);
    }
    return status;
}

void api_fail_number(rg_pool *pool, api_number_status status, api_span text,
                     const api_digit_limit *limit, const char *name, const char *pointer) {
    const char *quoted = api_quote(pool, text);
    switch (status) {
    case API_NUMBER_ZERO_DENOMINATOR:
        rg_fail(RG_INVALID_REQUEST, pointer, "%s is %s, which divides by zero", name, quoted);
    case API_NUMBER_TOO_LONG:
        rg_fail(RG_LIMIT_EXCEEDED, pointer,
                "%s is %s, and a number may have %" PRIu64 " digits at most", name, quoted,
                limit->digits);
    case API_NUMBER_TOO_MANY_LONG:
        rg_fail(RG_LIMIT_EXCEEDED, pointer,
                "%s is %s, and all exponents together may stand for %" PRIu64
                " digits at most; write the numbers out",
                name, quoted, limit->digits * LONGEST_NUMBERS_BY_EXPONENT);
    default:
        rg_fail(RG_INVALID_REQUEST, pointer,
                "%s is %s, which is not a number; write one as -12, 3/7 or 0.25", name, quoted);
    }
}
