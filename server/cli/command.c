/* A flag that stands for a field of the request becomes a query parameter, so the command line and
 * the service read and check it with the same code. */
#include "server/cli/command.h"

#include <unistd.h>

#include "api/file/file.h"
#include "server/flags.h"

typedef struct {
    const char *name;
    const char *parameter;
    const char *placeholder; /* NULL for a switch, which "no-" in its name turns off. */
    const char *help;
} request_flag;

static const request_flag REQUEST_FLAGS[] = {
    {"field", "field", "F", "Q (the default), GF(p) or GF(p^k)."},
    {"modulus", "modulus", "POLYNOMIAL", "Of GF(p^k), in a. Default: the Conway polynomial."},
    {"variables", "variables", "X,Y", "The names of the variables."},
    {"order", "order", "ORDER", "drl (the default), deglex, lex, or JSON as in a request."},
    {"algorithm", "algorithm", "NAME", "One of those listed below."},
    {"forms", "forms", "LIST", "Among polynomial, terms, recurrence and latex."},
    {"offset", "offset", "N[,M]", "The first term's index."},
    {"layout", "layout", "LAYOUT", "A flat list is a triangle by rows, or antidiagonals."},
    {"format", "format", "FORMAT", "Read FILE as nested, indexed, triangle, list or grid."},
    {"separator", "separator", "NAME", "Cells are parted by comma, semicolon, tab, space or bar."},
    {"decimal", "decimal", "MARK", "The decimal mark is point or comma."},
    {"labels", "labels", "WHICH", "The table has labels for none, rows, columns or both."},
    {"oracle", "oracle.url", "URL", "Ask this service for the terms, in place of FILE."},
    {"dimension", "oracle.dimension", "N", "How many indices the oracle's sequence has."},
    {"max-queries", "oracle.max_queries", "N", "Most terms to ask of the oracle."},
    {"basis", "basis", "POLYNOMIALS", "A Groebner basis, with commas between its polynomials."},
    {"indices", "indices", "LIST", "The terms wanted: 10,20 or [[10,3],[20,3]]."},
    {"box", "box", "SIDES", "Or all the terms of a box: 20, or 6,5."},
    {"generator", "generator", "G", "Also write each point as a power of G."},
    {"from", "from", "ORDER", "The order of the basis."},
    {"to", "to", "ORDER", "The order wanted."},
    {"module-order", "module_order", "ORDER", "top (the default) or pot."},
    {"kind", "kind", "KIND", "recurrence (the default), differential or algebraic."},
    {"max-order", "max_order", "N", "Search no higher order."},
    {"max-degree", "max_degree", "N", "Search no higher degree."},
    {"stop", "stop", "MONOMIAL", "The last monomial to read, as exponents: 5,0."},
    {"rows", "rows", "MONOMIAL", "The last monomial of the rows."},
    {"degree", "degree", "D", "The degree of the monomials that index the matrix."},
    {"close", "close", NULL, "Also solve for the leading monomials of the next degree."},
    {"staircase-size", "staircase_size", "N", "A bound on the size of the staircase."},
    {"check-early", "check_early", NULL, "Check the relations after an early stop."},
    {"change-variables", "change_variables", NULL, "Apply a random linear change first."},
    {"change-matrix", "change_variables", "MATRIX", "Apply this one: [[1,1],[1,-1]]."},
    {"no-reduce", "reduce", NULL, "Leave the basis as the algorithm made it."},
    {"no-verify", "verify", NULL, "Ask an oracle for no term just to check a relation."},
    {"lift-all", "lift_all", NULL, "Over Q, keep unconfirmed relations of any size."},
    {"trace", "trace", NULL, "Show the algorithm's steps."},
    {"seed", "seed", "N", "Every random choice follows from it."},
    {"time-limit", "time_limit", "SECONDS", "Give up after so long; --max-time bounds it."},
};
enum { REQUEST_FLAG_COUNT = sizeof REQUEST_FLAGS / sizeof *REQUEST_FLAGS };

static const flag RUN_FLAGS[] = {
    {"json", FLAG_SWITCH, offsetof(cli_command, wants_json), NULL,
     "Print the job as JSON, as the service does.", 0, 0},
    {"stats", FLAG_SWITCH, offsetof(cli_command, wants_stats), NULL,
     "Also print the counts and the times.", 0, 0},
    {"quiet", FLAG_SWITCH, offsetof(cli_command, is_quiet), NULL, "Show no progress line.", 0, 0},
    {"no-holonomic", FLAG_SWITCH, offsetof(cli_command, skips_holonomic), NULL,
     "When a guess finds nothing, do not go on to polynomial coefficients.", 0, 0},
    {"threads", FLAG_COUNT, offsetof(cli_command, threads), "N", "Threads to use.", 1, 1024},
    {"oracle-ca-file", FLAG_TEXT, offsetof(cli_command, oracle_ca_file), "FILE",
     "PEM certificates to trust for an https oracle.", 0, 0},
    {0},
};

static const struct {
    const char *task, *input, *example;
} USAGES[] = {
    {"guess", NULL, "echo 1,1,2,3,5,8,13 | relguess guess"},
    {"extend", "terms or a JSON request. Without --basis, the relations are guessed first",
     "echo 1,1,2,3,5,8,13 | relguess extend --indices 100"},
    {"series", NULL, "echo 1,1,2,3,5,8,13 | relguess series"},
    {"decompose", NULL, "echo 2,5,13,35,97,275 | relguess decompose"},
    {"change-order", "a basis, as Singular prints it, or a JSON request",
     "echo 'x^2-y, y^2-1' | relguess change-order --variables x,y --from drl --to lex"},
    {"syzygies", "a JSON request", "relguess syzygies request.json"},
    {"holonomic", NULL, "relguess holonomic b000108.txt --kind algebraic"},
};

typedef struct {
    const char *text;
    bool is_on;
} flag_value;

static bool applies(const api_task *task, const char *parameter) {
    if (strncmp(parameter, "oracle.", strlen("oracle.")) == 0) {
        parameter = "oracle";
    } else if (api_is_listed(api_file_fields, parameter)) {
        parameter = "terms";
    }
    return api_is_listed(task->fields, parameter) || api_is_listed(task->options, parameter) ||
           api_is_listed(api_common_options, parameter) || strcmp(parameter, "field") == 0 ||
           strcmp(parameter, "modulus") == 0;
}

/* The table of those that the task takes, whose values go in one flag_value for each of all. */
static const flag *request_flags_of(rg_pool *pool, const api_task *task) {
    flag *flags = RG_NEW(pool, flag, REQUEST_FLAG_COUNT + 1), *row = flags;
    for (size_t i = 0; i < REQUEST_FLAG_COUNT; i++) {
        const request_flag *from = REQUEST_FLAGS + i;
        if (applies(task, from->parameter)) {
            size_t place =
                from->placeholder ? offsetof(flag_value, text) : offsetof(flag_value, is_on);
            *row++ = (flag){from->name,
                            from->placeholder ? FLAG_TEXT : FLAG_SWITCH,
                            i * sizeof(flag_value) + place,
                            from->placeholder,
                            from->help,
                            0,
                            0};
        }
    }
    return flags;
}

static void print_help(const api_task *task, const flag_group *groups, size_t group_count) {
    const char *input = NULL, *example = NULL;
    for (size_t i = 0; i < sizeof USAGES / sizeof *USAGES; i++) {
        if (strcmp(USAGES[i].task, task->name) == 0) {
            input = USAGES[i].input;
            example = USAGES[i].example;
        }
    }
    printf("Usage: relguess %s [FILE] [FLAG]...\n\n%s.\nFILE, or else standard input, holds %s.\n",
           task->name, task->summary,
           input ? input : "terms (a list, a grid, a triangle, a b-file) or a JSON request");
    if (example) {
        printf("\n  %s\n", example);
    }
    flags_print_help(stdout, groups, group_count);
    for (size_t i = 0; task->algorithm && task->algorithm(i); i++) {
        printf("%s  %s\n      %s\n", i == 0 ? "\nAlgorithms:\n" : "", task->algorithm(i)->name,
               task->algorithm(i)->summary);
    }
    puts("\nExit status: 0 confirmed or done, 1 unconfirmed or refuted, 2 error, 3 partial.");
}

static void append_parameter(api_writer *query, const char *name, const char *value) {
    api_append(query, query->length > 0 ? "&" : "");
    api_append(query, name);
    api_append(query, "=");
    for (; *value; value++) {
        query->length += (size_t)snprintf(api_writer_room(query, 3), 4,
                                          strchr("%&+", *value) ? "%%%02X" : "%c", *value);
    }
}

static void build_query(cli_command *command, rg_pool *pool, const flag_value *values) {
    api_writer *query = api_writer_new(pool);
    for (size_t i = 0; i < REQUEST_FLAG_COUNT; i++) {
        const request_flag *row = REQUEST_FLAGS + i;
        if (values[i].is_on) {
            append_parameter(query, row->parameter,
                             strncmp(row->name, "no-", 3) == 0 ? "false" : "true");
        } else if (values[i].text) {
            append_parameter(query, row->parameter, values[i].text);
            command->has_basis |= strcmp(row->name, "basis") == 0;
            command->is_complete |= strcmp(row->name, "oracle") == 0;
        }
    }
    command->is_complete |= command->has_basis && !api_is_listed(command->task->fields, "terms");
    command->query = api_writer_text(query);
}

bool cli_read_command(cli_command *command, rg_pool *pool, int argc, char **argv) {
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    *command = (cli_command){.task = api_find_task(argv[0]),
                             .threads = cores > 0 ? (uint64_t)cores : 1,
                             .limits = API_DEFAULT_LIMITS};
    if (!command->task) {
        rg_fail(RG_INVALID_REQUEST, NULL, "there is no task called %s",
                api_quote_text(pool, argv[0]));
    }
    const flag *request_flags = request_flags_of(pool, command->task);
    cli_command defaults = *command;
    flag_value values[REQUEST_FLAG_COUNT] = {0};
    flag_group groups[] = {{"The request", request_flags, values},
                           {"Running", RUN_FLAGS, command},
                           {"Limits", flags_for_limits, &command->limits}};
    flags_outcome outcome;
    if (!flags_parse(&outcome, groups, sizeof groups / sizeof *groups, argc, argv)) {
        rg_fail(RG_INVALID_REQUEST, NULL, "%s", outcome.error);
    }
    if (outcome.wants_help) {
        *command = defaults;
        memset(values, 0, sizeof values);
        print_help(command->task, groups, sizeof groups / sizeof *groups);
        return false;
    }
    if (outcome.operand_count > 1) {
        rg_fail(RG_INVALID_REQUEST, NULL,
                "%s takes one FILE, and %s is a second; give terms in a file or on standard input",
                argv[0], api_quote_text(pool, outcome.operands[1]));
    }
    command->path = outcome.operand_count > 0 ? outcome.operands[0] : NULL;
    build_query(command, pool, values);
    return true;
}

const char *cli_filter_query(rg_pool *pool, const char *query, const char *const *names) {
    const char *kept = "";
    for (size_t length; *query; query += length + (query[length] == '&')) {
        length = strcspn(query, "&");
        if (api_is_listed(names, rg_format(pool, "%.*s", (int)strcspn(query, "="), query))) {
            kept = rg_format(pool, "%s&%.*s", kept, (int)length, query);
        }
    }
    return kept;
}
