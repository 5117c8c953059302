#include <inttypes.h>
#include <stdio.h>

#include "core/base/random.h"
#include "server/base/text.h"
#include "tests/soak/work.h"

#define PRIME UINT64_C(2147483647)

static uint64_t draw_between(rg_random *random, uint64_t least, uint64_t most) {
    return least + rg_random_below(random, most - least + 1);
}

static void recurrence_modulo_a_prime(job_sheet *sheet, text *body, rg_random *random) {
    uint64_t a = draw_between(random, 2, PRIME - 2), b = draw_between(random, 2, PRIME - 2);
    text_format(body, "{\"field\": \"GF(%" PRIu64 ")\", \"terms\": [0", PRIME);
    for (uint64_t i = 0, before = 0, term = 1; i < 8; i++) {
        text_format(body, ", %" PRIu64, term);
        uint64_t next = (a * term + b * before) % PRIME;
        before = term;
        term = next;
    }
    text_add(body, "]}");
    snprintf(sheet->expected, sizeof sheet->expected, "x^2 + %" PRIu64 "*x + %" PRIu64, PRIME - a,
             PRIME - b);
}

static void pasted_powers(job_sheet *sheet, text *body, rg_random *random) {
    uint64_t k = draw_between(random, 2, 60000);
    text_format(body, "1, %" PRIu64 ", %" PRIu64 ", %" PRIu64 "\n", k, k * k, k * k * k);
    snprintf(sheet->expected, sizeof sheet->expected, "x - %" PRIu64, k);
}

static void table_of_powers(job_sheet *sheet, text *body, rg_random *random) {
    uint64_t a = draw_between(random, 2, 99), b = draw_between(random, 2, 99);
    for (uint64_t i = 0, first = 1; i < 4; i++, first *= a) {
        for (uint64_t j = 0, term = first; j < 4; j++, term *= b) {
            text_format(body, "%" PRIu64 "%c", term, j < 3 ? ' ' : '\n');
        }
    }
    snprintf(sheet->expected, sizeof sheet->expected, "y - %" PRIu64, b);
}

static void extension(job_sheet *sheet, text *body, rg_random *random) {
    uint64_t k = draw_between(random, 2, 60000);
    sheet->path = "/v1/extend";
    sheet->place = "result/values/0";
    text_format(body, "{\"basis\": [\"x - %" PRIu64 "\"], \"terms\": [1], \"indices\": [[3]]}", k);
    snprintf(sheet->expected, sizeof sheet->expected, "%" PRIu64, k * k * k);
}

static void mistake(job_sheet *sheet, text *body) {
    sheet->place = "error/pointer";
    text_add(body, "{\"terms\": [1, 2, \"four\"]}");
    copy_string(sheet->expected, sizeof sheet->expected, "/terms/2");
}

static void from_an_oracle(job_sheet *sheet, text *body, rg_random *random, unsigned port) {
    text_format(
        body, "{\"oracle\": {\"url\": \"http://127.0.0.1:%u/%" PRIu64 "/{0}\", \"dimension\": 1}}",
        port, draw_between(random, 1, 60000));
    copy_string(sheet->expected, sizeof sheet->expected, "x^2 - 2*x + 1");
}

/* A random period satisfies no shorter relation, but for a chance below one in a million. */
static void long_period(job_sheet *sheet, text *body, rg_random *random) {
    uint64_t period = 6 * draw_between(random, 1000, 8000) + 5;
    rg_random terms = *random;
    sheet->path = "/v1/guess?field=GF(2147483647)&forms=polynomial";
    for (uint64_t i = 0; i < 2 * period + 8; i++) {
        terms = i % period == 0 ? *random : terms;
        text_format(body, "%" PRIu64 "\n", draw_between(&terms, 0, PRIME - 1));
    }
    snprintf(sheet->expected, sizeof sheet->expected, "x^%" PRIu64 " + %" PRIu64, period,
             PRIME - 1);
}

void sheet_make(job_sheet *sheet, uint64_t seed, size_t number, unsigned oracle_port) {
    rg_random random = {(seed << 32) + number};
    text body = {0};
    *sheet = (job_sheet){.path = "/v1/guess", .place = "result/basis/0/polynomial"};
    uint64_t percentile = draw_between(&random, 0, 99);
    if (percentile < 30) {
        recurrence_modulo_a_prime(sheet, &body, &random);
    } else if (percentile < 50) {
        pasted_powers(sheet, &body, &random);
    } else if (percentile < 65) {
        table_of_powers(sheet, &body, &random);
    } else if (percentile < 75) {
        extension(sheet, &body, &random);
    } else if (percentile < 80) {
        mistake(sheet, &body);
    } else if (percentile < 96) {
        from_an_oracle(sheet, &body, &random, oracle_port);
    } else {
        long_period(sheet, &body, &random);
    }
    sheet->body = body.data;
}
