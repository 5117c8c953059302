#include "server/cli/report.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { LISTED_MONOMIALS = 24 };

/* Empty if the object has none. */
static const char *text_of(const api_value *object, const char *key) {
    const api_value *member = api_member(object, key);
    return member ? api_read_text(member) : "";
}

static int64_t integer_of(const api_value *object, const char *key) {
    const api_value *member = api_member(object, key);
    return member ? api_read_bounded(member, INT64_MIN, INT64_MAX) : 0;
}

/* A text or a number. */
static void print_scalar(const api_value *value) {
    if (value->kind == API_STRING) {
        fputs(api_read_text(value), stdout);
    } else {
        fwrite(value->text.start, 1, value->text.length, stdout);
    }
}

static void print_items(const api_value *array, const char *joint) {
    for (api_cursor c = api_items(array); api_next(&c);) {
        fputs(c.item.position > 0 ? joint : "", stdout);
        print_scalar(&c.item);
    }
}

static void print_tuple(const api_value *array) {
    bool is_single = array->scalar_count == 1;
    fputs(is_single ? "" : "(", stdout);
    print_items(array, ", ");
    fputs(is_single ? "" : ")", stdout);
}

static void print_monomial(const api_value *result, const api_value *exponents) {
    bool has_factor = false;
    api_cursor name = api_items(api_require(result, "variables"));
    for (api_cursor c = api_items(exponents); api_next(&c) && api_next(&name);) {
        int64_t exponent = api_read_bounded(&c.item, 0, INT64_MAX);
        if (exponent > 0) {
            printf("%s%s", has_factor ? "*" : "", api_read_text(&name.item));
            has_factor = true;
        }
        if (exponent > 1) {
            printf("^%" PRId64, exponent);
        }
    }
    fputs(has_factor ? "" : "1", stdout);
}

static void print_staircase(const api_value *result) {
    const api_value *staircase = api_require(result, "staircase");
    const api_value *closed = api_member(result, "closed");
    size_t size = api_length(staircase);
    printf("Staircase of %zu%s", size, closed && !api_read_flag(closed) ? ", not closed" : "");
    for (api_cursor c = api_items(staircase); size <= LISTED_MONOMIALS && api_next(&c);) {
        fputs(c.item.position > 0 ? ", " : ": ", stdout);
        print_monomial(result, &c.item);
    }
    putchar('\n');
}

/* How the request was understood. */
static void print_setting(const api_value *result) {
    const api_value *input = api_member(result, "input"), *offset = api_member(result, "offset");
    printf("Over %s", text_of(result, "field"));
    if (*text_of(result, "modulus")) {
        printf(" with %s = 0", text_of(result, "modulus"));
    }
    if (*text_of(result, "algorithm")) {
        printf(", by %s", text_of(result, "algorithm"));
    }
    if (input && offset) {
        fputs("; read ", stdout);
        print_items(api_require(input, "shape"), " x ");
        printf(" terms (%s) from u(", text_of(input, "format"));
        print_items(offset, ",");
        putchar(')');
    }
    puts(".");
}

static void print_verdict(const api_value *result) {
    static const char *const verdicts[] = {"confirmed", "partial", "unconfirmed", "refuted", NULL};
    static const char *const sentences[] = {
        "Confirmed: it holds on terms that it was not fitted to.",
        "Partial: what is marked confirmed holds on terms that it was not fitted to.",
        "Unconfirmed: nothing was found that holds beyond the terms it was fitted to.",
        "Refuted: a relation fails on the known terms.",
    };
    puts(sentences[api_read_choice(api_require(result, "verdict"), verdicts)]);
}

static void print_standing(const api_value *relation) {
    const api_value *fails_at = api_member(relation, "fails_at");
    fputs(text_of(relation, "verdict"), stdout);
    if (fails_at) {
        fputs(" at the shift ", stdout);
        print_tuple(fails_at);
        putchar('\n');
    } else {
        int64_t spare = integer_of(relation, "spare");
        printf(", %" PRId64 " spare check%s\n", spare, spare == 1 ? "" : "s");
    }
}

/* A long one that is not confirmed only restates the terms. */
static void print_relation(const api_value *relation) {
    enum { LONGEST_UNCONFIRMED = 160 };
    static const char *const forms[] = {"recurrence", "polynomial", "latex"};
    bool is_confirmed = strcmp(text_of(relation, "verdict"), "confirmed") == 0;
    putchar('\n');
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        const char *text = text_of(relation, forms[i]);
        if (!is_confirmed && strlen(text) > LONGEST_UNCONFIRMED) {
            printf("  %.60s... (--json has it in full)\n", text);
            break;
        }
        if (*text) {
            printf("  %s\n", text);
        }
    }
    fputs("  ", stdout);
    print_standing(relation);
}

static void print_trace(const api_value *result, const api_value *trace) {
    const char *prime = text_of(trace, "prime");
    printf("\nSteps%s%s:\n", *prime ? " modulo " : "", prime);
    for (api_cursor c = api_items(api_require(trace, "steps")); api_next(&c);) {
        for (const api_value *part = NULL; (part = api_next_member(&c.item, part));) {
            bool is_kind = strcmp(part->key, "kind") == 0;
            printf("  %s%s", is_kind ? "" : part->key, is_kind ? "" : " ");
            if (part->kind == API_ARRAY && strcmp(part->key, "staircase") != 0) {
                print_monomial(result, part);
            } else {
                print_scalar(part);
            }
        }
        putchar('\n');
    }
    fputs(api_read_flag(api_member(trace, "truncated")) ? "  ...\n" : "", stdout);
}

static void report_guess(const api_value *result) {
    print_verdict(result);
    if (integer_of(result, "terms_needed") > 0) {
        printf("More terms needed to confirm it all: %" PRId64 " at least.\n",
               integer_of(result, "terms_needed"));
    }
    for (api_cursor c = api_items(api_require(result, "basis")); api_next(&c);) {
        print_relation(&c.item);
    }
    putchar('\n');
    if (api_member(result, "change_of_variables")) {
        fputs("After the change of variables ", stdout);
        print_scalar(api_member(result, "change_of_variables"));
        putchar('\n');
    }
    print_staircase(result);
    print_setting(result);
    if (api_member(result, "trace")) {
        print_trace(result, api_member(result, "trace"));
    }
}

/* A row a line, with a blank line between the planes of a deeper table. */
static void print_table(const api_value *array) {
    api_cursor c = api_items(array);
    if (!api_next(&c) || c.item.kind != API_ARRAY) {
        print_items(array, ", ");
        putchar('\n');
        return;
    }
    do {
        fputs(c.item.position > 0 && c.item.text.start[1] == '[' ? "\n" : "", stdout);
        print_table(&c.item);
    } while (api_next(&c));
}

/* Only the terms, so that they can be piped on. */
static void report_extend(const api_value *result) {
    if (api_member(result, "terms")) {
        print_table(api_member(result, "terms"));
    } else {
        print_items(api_require(result, "values"), "\n");
        putchar('\n');
    }
}

static void report_series(const api_value *result) {
    const api_value *denominators = api_require(result, "denominators");
    bool is_single = denominators->scalar_count == 1;
    print_verdict(result);
    printf("\n  (%s) / %s", text_of(result, "numerator"), is_single ? "(" : "((");
    print_items(denominators, ")*(");
    puts(is_single ? ")\n" : "))\n");
    print_setting(result);
}

static void report_decompose(const api_value *result) {
    print_verdict(result);
    puts("Each term u(i) is the sum of weight * point^i over:\n");
    for (api_cursor c = api_items(api_require(result, "components")); api_next(&c);) {
        printf("  weight %s, point ", text_of(&c.item, "weight"));
        print_tuple(api_require(&c.item, "point"));
        if (api_member(&c.item, "exponents")) {
            fputs(" = generator^", stdout);
            print_tuple(api_member(&c.item, "exponents"));
        }
        putchar('\n');
    }
    putchar('\n');
    print_setting(result);
}

/* Only the basis, so that it can be pasted on. */
static void report_change_order(const api_value *result) {
    for (api_cursor c = api_items(api_require(result, "basis")); api_next(&c);) {
        const char *text = text_of(&c.item, "polynomial");
        text = *text ? text : text_of(&c.item, "latex");
        printf("%s%s", c.item.position > 0 ? ",\n" : "", *text ? text : "(see --json)");
    }
    putchar('\n');
}

static void report_syzygies(const api_value *result) {
    for (api_cursor c = api_items(api_require(result, "basis")); api_next(&c);) {
        putchar('[');
        print_items(api_require(&c.item, "row"), ", ");
        puts("]");
    }
}

static void report_holonomic(const api_value *result) {
    print_verdict(result);
    for (api_cursor c = api_items(api_require(result, "relations")); api_next(&c);) {
        printf("\n  %s\n  order %" PRId64 ", degree %" PRId64 ", ", text_of(&c.item, "equation"),
               integer_of(&c.item, "order"), integer_of(&c.item, "degree"));
        print_standing(&c.item);
    }
    putchar('\n');
    print_setting(result);
}

void cli_report(const char *task, const api_value *result) {
    static const struct {
        const char *task;
        void (*report)(const api_value *result);
    } reports[] = {
        {"guess", report_guess},
        {"extend", report_extend},
        {"series", report_series},
        {"decompose", report_decompose},
        {"change-order", report_change_order},
        {"syzygies", report_syzygies},
        {"holonomic", report_holonomic},
    };
    for (size_t i = 0; i < sizeof reports / sizeof *reports; i++) {
        if (strcmp(reports[i].task, task) == 0) {
            reports[i].report(result);
        }
    }
}

/* The pointer to a route means nothing here. */
void cli_report_warnings(const api_value *result) {
    fflush(stdout);
    for (api_cursor c = api_items(api_require(result, "warnings")); api_next(&c);) {
        const char *warning = api_read_text(&c.item);
        if (!strstr(warning, "/v1/holonomic")) {
            fprintf(stderr, "warning: %s\n", warning);
        }
    }
}

void cli_report_stats(const api_outcome *outcome) {
    const rg_stats *stats = &outcome->stats;
    printf("Queries: %" PRIu64 ", and %" PRIu64 " to verify; %" PRIu64 " round trips.\n"
           "Operations: %" PRIu64 " additions, %" PRIu64 " multiplications, %" PRIu64
           " inversions; %" PRIu64 " primes.\n"
           "Seconds: %.6f to read, %.6f to compute, %.6f to verify, %.6f for the oracle.\n",
           stats->queries, stats->verification_queries, outcome->round_trips,
           stats->operations.additions, stats->operations.multiplications,
           stats->operations.inversions, stats->primes, outcome->read_seconds,
           stats->compute_seconds, stats->verify_seconds, stats->oracle_seconds);
}
