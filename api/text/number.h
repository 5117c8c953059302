/* Numbers as text: "-12", "3/7", "0.25", "1e-3". Each is read exactly. */
#ifndef API_TEXT_NUMBER_H
#define API_TEXT_NUMBER_H

#include "api/text/digits.h"

/* Of an index or an offset, either way. It leaves room for sums and differences. */
#define API_MAX_INDEX INT64_C(1000000000000000000)

typedef struct api_digit_limit {
    uint64_t digits; /* In one number. */
    /* An exponent lets a few bytes stand for a huge number, so all those of one document may add
     * only so many digits between them. */
    uint64_t implied_digits_left;
} api_digit_limit;

api_digit_limit api_digit_limit_of(uint64_t digits);

typedef enum {
    API_NUMBER_READ,
    API_NUMBER_MALFORMED,
    API_NUMBER_ZERO_DENOMINATOR,
    API_NUMBER_TOO_LONG,
    API_NUMBER_TOO_MANY_LONG,
} api_number_status;

/* How a number was written. */
typedef struct {
    bool has_point, has_exponent, is_fraction;
    size_t digits;      /* From the first that is not zero to the last, the exponent's apart. */
    size_t significant; /* The same without trailing zeros. */
    int64_t places;     /* The number is those `digits` over 10^places. */
} api_number_form;

/* `form` may be NULL. */
api_number_status api_parse_number(fmpq *out, api_number_form *form, api_span text,
                                   api_digit_limit *limit);
/* Fails for a status other than API_NUMBER_READ. `name` says where `text` stands. */
_Noreturn void api_fail_number(rg_pool *pool, api_number_status status, api_span text,
                               const api_digit_limit *limit, const char *name, const char *pointer);

/* Reads an optional minus and the digits after it, if FLINT holds that integer with no memory of
 * its own. Returns their end, or else NULL. */
static inline const char *api_scan_small_integer(int64_t *out, const char *at, const char *end) {
    enum { WORD_DIGITS = 19 };
    bool is_negative = at < end && *at == '-';
    at += is_negative;
    size_t length = (size_t)(api_after_digits(at, end) - at);
    if (length == 0 || length > WORD_DIGITS) {
        return NULL;
    }
    const char *after = at + length;
    unsigned head = (length - 1) % 8 + 1;
    uint64_t value = api_join_digits(api_load_digits(at, end), head);
    for (at += head; at < after; at += 8) {
        value = value * API_EIGHT_DIGITS + api_join_digits(api_load_digits(at, end), 8);
    }
    if (value > COEFF_MAX) {
        return NULL;
    }
    *out = is_negative ? -(int64_t)value : (int64_t)value;
    return after;
}

static inline bool api_is_small_integer(int64_t *out, api_span text) {
    const char *end = text.start + text.length;
    return api_scan_small_integer(out, text.start, end) == end;
}

#endif
