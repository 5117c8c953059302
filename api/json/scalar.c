/* Reading texts, flags and numbers. */
#include "api/json/parse.h"

#include <inttypes.h>
#include <jansson.h>
#include <string.h>

static api_span string_of(const api_value *value) {
    if (!value->tree && !memchr(value->text.start, '\\', value->text.length)) {
        return (api_span){value->text.start + 1, value->text.length - 2};
    }
    const json_t *string = api_tree_of(value);
    return (api_span){json_string_value(string), json_string_length(string)};
}

const char *api_read_text(const api_value *value) {
    if (value->kind != API_STRING) {
        api_reject_kind(value, "a string");
    }
    api_span text = string_of(value);
    if (value->tree) {
        return text.start;
    }
    return memcpy(rg_alloc(value->pool, text.length + 1, 1), text.start, text.length);
}

bool api_read_flag(const api_value *value) {
    if (value && value->kind != API_BOOLEAN) {
        api_reject_kind(value, "true or false");
    }
    return value && json_is_true(api_tree_of(value));
}

size_t api_read_choice(const api_value *value, const char *const *choices) {
    if (!value) {
        return 0;
    }
    if (value->kind != API_STRING) {
        api_reject_kind(value, api_join_names(value->pool, choices));
    }
    api_span text = string_of(value);
    for (size_t i = 0; choices[i]; i++) {
        if (api_span_is(text, choices[i])) {
            return i;
        }
    }
    api_reject(value, "cannot be %s; %s", api_describe(value),
               api_suggest(value->pool, choices, api_read_text(value)));
}

void api_read_number(fmpq *out, api_number_form *form, const api_value *value) {
    if (value->kind != API_NUMBER && value->kind != API_STRING) {
        api_reject_kind(value, "a number");
    }
    api_span text = value->kind == API_STRING ? api_trim(string_of(value)) : value->text;
    api_number_status status = api_parse_number(out, form, text, value->limit);
    if (status != API_NUMBER_READ) {
        api_fail_number(value->pool, status, text, value->limit, api_name(value),
                        api_pointer(value));
    }
}

void api_read_rational(fmpq *out, const api_value *value) {
    api_read_number(out, NULL, value);
}

void api_read_integer(fmpz *out, const api_value *value) {
    fmpq_t number; /* It holds no memory yet at any point where reading fails. */
    fmpq_init(number);
    api_read_rational(number, value);
    bool is_integer = fmpz_is_one(fmpq_denref(number));
    fmpz_swap(out, fmpq_numref(number));
    fmpq_clear(number);
    if (!is_integer) {
        api_reject_kind(value, "an integer");
    }
}

int64_t api_read_bounded(const api_value *value, int64_t least, int64_t most) {
    int64_t result = 0;
    bool fits = value->kind == API_NUMBER && api_is_small_integer(&result, value->text);
    if (!fits) {
        fmpz *integer = rg_integers_new(value->pool, 1);
        api_read_integer(integer, value);
        fits = fmpz_fits_si(integer);
        result = fits ? fmpz_get_si(integer) : 0;
    }
    if (!fits || result < least || result > most) {
        api_reject_kind(
            value, rg_format(value->pool, "an integer from %" PRId64 " to %" PRId64, least, most));
    }
    return result;
}

double api_read_seconds(const api_value *value) {
    static const slong most_bits = 64;
    fmpq *seconds = rg_rationals_new(value->pool, 1);
    api_read_rational(seconds, value);
    slong bits = (slong)fmpz_bits(fmpq_numref(seconds)) - (slong)fmpz_bits(fmpq_denref(seconds));
    if (fmpq_sgn(seconds) <= 0 || bits > most_bits || bits < -most_bits) {
        api_reject_kind(value, "a positive number of seconds");
    }
    return fmpq_get_d(seconds);
}
