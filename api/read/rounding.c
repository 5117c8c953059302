/* Numbers are read exactly, so terms that were rounded on their way here fit no true relation. The
 * mark of rounding is a cap on length: exact decimals of a recurrence grow ever longer, or are
 * short, or are fractions with a far smaller denominator. */
#include "api/read/table.h"

enum {
    SUSPECT_DIGITS = 4,       /* Shorter decimals are taken as meant. */
    LONE_SUSPECT_DIGITS = 6,  /* One decimal is not enough for a warning below this. */
    FLOAT_DIGITS = 15,        /* What a double always keeps, and all that a spreadsheet does. */
    PADDED_LEAST_DIGITS = 13, /* Before the zeros of an integer that a spreadsheet cut. */
    CHANCE_CANCELLING_BITS = 8,
};

/* As 0.0009765625 = 1/1024 does: more of 10^places cancels than chance would give. */
static bool cancels(const fmpq *number, const api_number_form *form) {
    int64_t places = form->places - (int64_t)(form->digits - form->significant);
    return 3.322 * (double)places - (double)fmpz_bits(fmpq_denref(number)) > CHANCE_CANCELLING_BITS;
}

static bool is_suspect(const fmpq *number, const api_number_form *form) {
    if (form->significant < SUSPECT_DIGITS) {
        return false;
    }
    if (fmpz_is_one(fmpq_denref(number))) {
        return form->significant >= LONE_SUSPECT_DIGITS &&
               (int64_t)form->digits - form->places > FLOAT_DIGITS + 1;
    }
    return (form->places >= SUSPECT_DIGITS || form->significant >= LONE_SUSPECT_DIGITS) &&
           !cancels(number, form);
}

static void watch_integer(api_rounding *rounding, rg_pool *pool, const api_number_form *form,
                          api_span text) {
    if (form->digits <= FLOAT_DIGITS + 1) {
        return;
    }
    rounding->long_count++;
    rounding->padded_count += form->significant <= FLOAT_DIGITS;
    if (!rounding->first_padded && form->significant >= PADDED_LEAST_DIGITS &&
        form->significant <= FLOAT_DIGITS) {
        rounding->first_padded = api_quote(pool, text);
    }
}

void api_watch_number(api_rounding *rounding, rg_pool *pool, const fmpq *number,
                      const api_number_form *form, api_span text) {
    if (form->is_fraction) {
        return;
    }
    if (!form->has_point && !form->has_exponent) {
        watch_integer(rounding, pool, form, text);
        return;
    }
    if (!is_suspect(number, form)) {
        return;
    }
    const api_number_form *last = &rounding->last_suspect;
    if (rounding->suspect_count++ == 0) {
        rounding->first_suspect = api_quote(pool, text);
    } else if (form->digits <= last->digits || form->places <= last->places) {
        rounding->is_capped = true;
    }
    rounding->last_suspect = *form;
}

void api_warn_of_rounding(const api_job *job, const api_rounding *rounding) {
    if (rounding->is_capped ||
        (rounding->suspect_count == 1 && rounding->last_suspect.digits >= LONE_SUSPECT_DIGITS)) {
        rg_warn(job->context,
                "some terms, such as %s, look like rounded floating-point numbers. They were taken "
                "as exact, and rounding hides relations: give integers or fractions such as 1/3",
                rounding->first_suspect);
    }
    if (rounding->first_padded && rounding->padded_count == rounding->long_count &&
        rounding->long_count > 1) {
        rg_warn(job->context,
                "every long term, such as %s, is all zeros after 15 digits, as if a spreadsheet "
                "had rounded it. They were taken as exact: export them as text",
                rounding->first_padded);
    }
}
