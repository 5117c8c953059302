/* Numbers as text: "-12", "3/7", "0.25", "1e-3". Each is read exactly. */
#ifndef API_TEXT_NUMBER_H
#define API_TEXT_NUMBER_H

#include "api/text/text.h"

/* Any integer of this many digits is a FLINT integer that needs no memory of its own. */
enum { API_SMALL_DIGITS = 18 };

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

/* Checks the syntax alone. */
bool api_is_number(api_span text, api_number_form *form);
/* `form` may be NULL. */
api_number_status api_parse_number(fmpq *out, api_number_form *form, api_span text,
                                   api_digit_limit *limit);
/* Fails for a status other than API_NUMBER_READ. `name` says where `text` stands. */
_Noreturn void api_fail_number(rg_pool *pool, api_number_status status, api_span text,
                               const api_digit_limit *limit, const char *name, const char *pointer);

/* Reads an optional minus and up to API_SMALL_DIGITS digits. Returns their end, or NULL if there
 * are no digits or more. Something other than a digit must come before the text ends. */
static inline const char *api_scan_small_integer(int64_t *out, const char *at) {
    bool is_negative = *at == '-';
    const char *first = at + is_negative;
    uint64_t value = 0;
    for (at = first; api_is_digit(*at); at++) {
        value = value * 10 + (uint64_t)(*at - '0');
    }
    if (at == first || at - first > API_SMALL_DIGITS) {
        return NULL;
    }
    *out = is_negative ? -(int64_t)value : (int64_t)value;
    return at;
}

#endif
