#include "server/flags.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "api/api.h"

enum { HELP_COLUMN = 30, HELP_WIDTH = 100, NAME_SIZE = 96 };

const flag flags_for_limits[] = {
    {"max-body", FLAG_BYTES, offsetof(api_limits, body_bytes), "SIZE", "Largest request body.", 64,
     900 << 20},
    {"max-dimensions", FLAG_COUNT, offsetof(api_limits, dimensions), "N",
     "Most dimensions of a sequence.", 1, RG_MAX_DIMENSION},
    {"max-digits", FLAG_COUNT, offsetof(api_limits, digits), "N", "Most digits in a number.", 1,
     1e9},
    {"max-field-bits", FLAG_COUNT, offsetof(api_limits, field_bits), "N",
     "Most bits in the size of a field.", 2, 1e7},
    {"max-time", FLAG_SECONDS, offsetof(api_limits, seconds), "TIME", "Longest run of a job.", 0.01,
     366 * 86400},
    {"max-memory", FLAG_BYTES, offsetof(api_limits, memory_bytes), "SIZE", "Most memory of a job.",
     16 << 20, 0x1p50},
    {"max-oracle-queries", FLAG_COUNT, offsetof(api_limits, oracle_queries), "N",
     "Most terms that a job may ask of an oracle.", 1, 1e12},
    {0},
};

typedef struct {
    const char *suffix;
    double factor;
} unit;

/* Largest first: --help writes a value in the first unit that divides it. */
static const unit byte_units[] = {
    {"TiB", 0x1p40}, {"GiB", 0x1p30}, {"MiB", 0x1p20}, {"KiB", 0x1p10}, {"T", 0x1p40},
    {"G", 0x1p30},   {"M", 0x1p20},   {"K", 0x1p10},   {"", 1},         {0},
};
static const unit time_units[] = {{"d", 86400}, {"h", 3600}, {"m", 60}, {"s", 1}, {"", 1}, {0}};
static const unit no_units[] = {{"", 1}, {0}};

static const unit *units_of(flag_kind kind) {
    return kind == FLAG_BYTES ? byte_units : kind == FLAG_SECONDS ? time_units : no_units;
}

static void *place_of(const flag_group *group, const flag *row) {
    return (char *)group->values + row->offset;
}

static void write_number(char text[NAME_SIZE], flag_kind kind, double value) {
    const unit *u = units_of(kind);
    while (u->factor > 1 &&
           (value < u->factor || value / u->factor != (double)(uint64_t)(value / u->factor))) {
        u++;
    }
    snprintf(text, NAME_SIZE, "%.15g%s", value / u->factor, u->suffix);
}

static bool read_number(const flag *row, void *place, const char *text) {
    bool is_whole = row->kind != FLAG_SECONDS;
    size_t digits = strspn(text, is_whole ? "0123456789" : "0123456789.");
    const unit *u = units_of(row->kind);
    while (u->suffix && strcasecmp(text + digits, u->suffix) != 0) {
        u++;
    }
    char *end;
    double value = strtod(text, &end) * u->factor;
    if (digits == 0 || !u->suffix || end != text + digits || value < row->least ||
        (row->most > 0 && value > row->most)) {
        return false;
    }
    if (!is_whole) {
        *(double *)place = value;
        return true;
    }
    errno = 0;
    uint64_t whole = strtoull(text, NULL, 10);
    return errno == 0 && !__builtin_mul_overflow(whole, (uint64_t)u->factor, (uint64_t *)place);
}

static bool read_switch(bool *place, const char *text) {
    static const char *const words[] = {"0", "1", "false", "true", "no", "yes", "off", "on"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (strcasecmp(text, words[i]) == 0) {
            *place = i % 2;
            return true;
        }
    }
    return false;
}

static bool read_list(flag_list *list, const char *text) {
    for (text += strspn(text, ", "); *text; text += strspn(text, ", ")) {
        size_t length = strcspn(text, ", ");
        char **items = realloc(list->items, (list->count + 1) * sizeof *items);
        if (!items) {
            return false;
        }
        list->items = items;
        items[list->count] = strndup(text, length);
        if (!items[list->count]) {
            return false;
        }
        list->count++;
        text += length;
    }
    return list->count > 0;
}

static void explain(flags_outcome *outcome, const flag *row, const char *source, const char *text) {
    static const char *const expected[] = {
        [FLAG_SWITCH] = "true or false",     [FLAG_TEXT] = "a text",
        [FLAG_LIST] = "one or more items",   [FLAG_COUNT] = "a whole number",
        [FLAG_BYTES] = "a size such as 64M", [FLAG_SECONDS] = "a time such as 30s or 5m",
    };
    char least[NAME_SIZE], most[NAME_SIZE], bounds[2 * NAME_SIZE + 16] = "";
    if (row->most > 0) {
        write_number(least, row->kind, row->least);
        write_number(most, row->kind, row->most);
        snprintf(bounds, sizeof bounds, ", from %s to %s", least, most);
    } else if (row->least > 0) {
        write_number(least, row->kind, row->least);
        snprintf(bounds, sizeof bounds, ", at least %s", least);
    }
    snprintf(outcome->error, sizeof outcome->error, "%s takes %s%s, not \"%.80s\"", source,
             expected[row->kind], bounds, text);
}

static bool assign(flags_outcome *outcome, const flag *row, void *place, const char *source,
                   const char *text) {
    bool is_good = true;
    if (row->kind == FLAG_TEXT) {
        *(const char **)place = text;
    } else if (row->kind == FLAG_SWITCH) {
        is_good = read_switch(place, text);
    } else if (row->kind == FLAG_LIST) {
        is_good = read_list(place, text);
    } else {
        is_good = read_number(row, place, text);
    }
    if (!is_good) {
        explain(outcome, row, source, text);
    }
    return is_good;
}

/* Lists are read after the command line, and only if it gave none; all else before it. */
static bool read_environment(flags_outcome *outcome, const flag_group *groups, size_t group_count,
                             bool lists) {
    for (const flag_group *group = groups; group < groups + group_count; group++) {
        for (const flag *row = group->flags; row->name; row++) {
            void *place = place_of(group, row);
            if ((row->kind == FLAG_LIST) != lists || (lists && ((flag_list *)place)->count > 0)) {
                continue;
            }
            char variable[NAME_SIZE];
            snprintf(variable, sizeof variable, "RELGUESS_%s", row->name);
            for (char *c = variable; *c; c++) {
                *c = (char)(*c == '-' ? '_' : toupper((unsigned char)*c));
            }
            const char *text = getenv(variable);
            if (text && *text && !assign(outcome, row, place, variable, text)) {
                return false;
            }
        }
    }
    return true;
}

/* Reads the flag at argv[*position], and moves past its value. */
static bool read_flag(flags_outcome *outcome, const flag_group *groups, size_t group_count,
                      int argc, char **argv, int *position) {
    const char *word = argv[*position], *equals = strchr(word, '=');
    char source[NAME_SIZE];
    snprintf(source, sizeof source, "%.*s", (int)strcspn(word, "="), word);
    for (const flag_group *group = groups; group < groups + group_count; group++) {
        for (const flag *row = group->flags; row->name; row++) {
            if (word[1] != '-' || strcmp(source + 2, row->name) != 0) {
                continue;
            }
            if (equals || row->kind == FLAG_SWITCH) {
                return assign(outcome, row, place_of(group, row), source,
                              equals ? equals + 1 : "true");
            }
            if (*position + 1 == argc) {
                snprintf(outcome->error, sizeof outcome->error, "%s needs a value: %s %s", source,
                         source, row->placeholder);
                return false;
            }
            return assign(outcome, row, place_of(group, row), source, argv[++*position]);
        }
    }
    snprintf(outcome->error, sizeof outcome->error, "unknown flag %s; --help lists them", source);
    return false;
}

bool flags_parse(flags_outcome *outcome, const flag_group *groups, size_t group_count, int argc,
                 char **argv) {
    *outcome = (flags_outcome){.operands = argv + 1};
    if (!read_environment(outcome, groups, group_count, false)) {
        return false;
    }
    bool takes_flags = true;
    for (int i = 1; i < argc; i++) {
        if (!takes_flags || argv[i][0] != '-' || argv[i][1] == '\0') {
            outcome->operands[outcome->operand_count++] = argv[i];
        } else if (strcmp(argv[i], "--") == 0) {
            takes_flags = false;
        } else if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) {
            outcome->wants_help = true;
        } else if (!read_flag(outcome, groups, group_count, argc, argv, &i)) {
            return false;
        }
    }
    return read_environment(outcome, groups, group_count, true);
}

void flags_clear(const flag_group *groups, size_t group_count) {
    for (const flag_group *group = groups; group < groups + group_count; group++) {
        for (const flag *row = group->flags; row->name; row++) {
            if (row->kind != FLAG_LIST) {
                continue;
            }
            flag_list *list = place_of(group, row);
            for (size_t i = 0; i < list->count; i++) {
                free(list->items[i]);
            }
            free(list->items);
            *list = (flag_list){0};
        }
    }
}

/* Empty if there is no default worth showing: none, zero or false. */
static void write_default(char text[NAME_SIZE], const flag *row, const void *place) {
    text[0] = '\0';
    if (row->kind == FLAG_TEXT && *(const char *const *)place) {
        snprintf(text, NAME_SIZE, "%s", *(const char *const *)place);
    } else if (row->kind == FLAG_SECONDS && *(const double *)place > 0) {
        write_number(text, row->kind, *(const double *)place);
    } else if ((row->kind == FLAG_COUNT || row->kind == FLAG_BYTES) && *(const uint64_t *)place) {
        write_number(text, row->kind, (double)*(const uint64_t *)place);
    }
}

/* Prints words from `column` on, wrapped under HELP_COLUMN. Returns the column reached. */
static int print_wrapped(FILE *stream, int column, const char *text) {
    for (; *text; text += strspn(text, " ")) {
        int length = (int)strcspn(text, " ");
        if (column + 1 + length > HELP_WIDTH) {
            fputc('\n', stream);
            column = 0;
        }
        int gap = column < HELP_COLUMN ? HELP_COLUMN - column : 1;
        column += fprintf(stream, "%*s%.*s", gap, "", length, text);
        text += length;
    }
    return column;
}

void flags_print_help(FILE *stream, const flag_group *groups, size_t group_count) {
    for (const flag_group *group = groups; group < groups + group_count; group++) {
        fprintf(stream, "\n%s:\n", group->title);
        for (const flag *row = group->flags; row->name; row++) {
            int column =
                fprintf(stream, "  --%s %s", row->name, row->placeholder ? row->placeholder : "");
            column = print_wrapped(stream, column, row->help);
            char value[NAME_SIZE], sentence[NAME_SIZE + 16];
            write_default(value, row, place_of(group, row));
            if (value[0]) {
                snprintf(sentence, sizeof sentence, "Default: %s.", value);
                print_wrapped(stream, column, sentence);
            }
            fputc('\n', stream);
        }
    }
    fputs("\nEach flag is also an environment variable: --max-body is RELGUESS_MAX_BODY.\n",
          stream);
}
