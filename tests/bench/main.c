/* bench [ROW...] prints a Markdown table of the rows whose names start with one of its arguments,
 * or of all. It keeps its files in the working directory, and fails if an answer is wrong. */
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/bench/bench.h"

enum { ROW_SECONDS = 600 }; /* A row that takes longer has failed. */

static const bench_row *const GROUPS[] = {
    BENCH_ORDER_ROWS,        BENCH_RATIONAL_ROWS, BENCH_SIMPLEX_ROWS,   BENCH_LEX_ROWS,
    BENCH_CHANGE_ORDER_ROWS, BENCH_SYZYGY_ROWS,   BENCH_HOLONOMIC_ROWS, BENCH_HTTP_ROWS,
};

static const bench_row *row_at(size_t position) {
    for (size_t group = 0; group < sizeof GROUPS / sizeof *GROUPS; group++) {
        for (const bench_row *row = GROUPS[group]; row->name; row++) {
            if (position-- == 0) {
                return row;
            }
        }
    }
    return NULL;
}

static bool starts_with(const char *name, const char *prefix) {
    return strncmp(name, prefix, strlen(prefix)) == 0;
}

static bool is_known(const char *prefix) {
    size_t i = 0;
    while (row_at(i) && !starts_with(row_at(i)->name, prefix)) {
        i++;
    }
    return row_at(i) != NULL;
}

static bool is_chosen(const bench_row *row, char **prefixes) {
    bool is_among = *prefixes == NULL;
    for (; *prefixes; prefixes++) {
        is_among |= starts_with(row->name, *prefixes);
    }
    return is_among;
}

static void measure(void *row) {
    bench_measure(row);
}

static bool measure_in_child(const bench_row *row) {
    fflush(stdout);
    pid_t child = fork();
    if (child == 0) {
        alarm(ROW_SECONDS);
        rg_error error;
        if (rg_try(measure, (void *)row, &error) != RG_OK) {
            fprintf(stderr, "%s: %s\n", row->name, error.message);
            exit(EXIT_FAILURE);
        }
        exit(EXIT_SUCCESS);
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) != child || status != 0) {
        printf("| `%s` | %s | | | | | | | | **failed** |\n", row->name, row->work);
        return false;
    }
    return true;
}

int main(int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        if (!is_known(argv[i])) {
            fprintf(stderr, "No row starts with \"%s\". The rows are:\n", argv[i]);
            for (size_t j = 0; row_at(j); j++) {
                fprintf(stderr, "  %-24s%s\n", row_at(j)->name, row_at(j)->work);
            }
            return EXIT_FAILURE;
        }
    }
    bench_print_heading();
    bool all_ran = true;
    for (size_t i = 0; row_at(i); i++) {
        if (is_chosen(row_at(i), argv + 1)) {
            all_ran &= measure_in_child(row_at(i));
        }
    }
    return all_ran ? EXIT_SUCCESS : EXIT_FAILURE;
}
