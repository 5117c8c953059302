/* Command-line options as tables. A row gives a flag its parser, its bounds, its line of --help and
 * its environment variable: RELGUESS_ and the name in capitals, so --max-body is RELGUESS_MAX_BODY.
 * The command line wins over the environment, and that over the value that was there before. */
#ifndef SERVER_FLAGS_H
#define SERVER_FLAGS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

typedef enum {
    FLAG_SWITCH,  /* bool: --name, or --name=false. */
    FLAG_TEXT,    /* const char *, into argv or the environment. */
    FLAG_LIST,    /* flag_list: the flag may be repeated, and commas separate items too. */
    FLAG_COUNT,   /* uint64_t. */
    FLAG_BYTES,   /* uint64_t: 4096, 64K, 64M, 2GiB. The units are powers of 1024. */
    FLAG_SECONDS, /* double: 0.5, 30s, 5m, 12h, 7d. */
} flag_kind;

typedef struct {
    char **items;
    size_t count;
} flag_list;

typedef struct {
    const char *name; /* Without the dashes. NULL ends a table. */
    flag_kind kind;
    size_t offset;           /* Of the value, in the group's `values`. */
    const char *placeholder; /* As in "--store PATH"; NULL for a switch. */
    const char *help;
    double least, most; /* For numbers. A `most` of 0 sets no upper bound. */
} flag;

typedef struct {
    const char *title; /* A heading in --help. */
    const flag *flags;
    void *values; /* Holds the defaults before parsing. */
} flag_group;

typedef struct {
    bool wants_help;   /* -h or --help was given. */
    char **operands;   /* The arguments that are not flags, moved to the front of argv + 1. */
    int operand_count; /* "-" is an operand, and so is everything after "--". */
    char error[512];
} flags_outcome;

/* The limits on one job, for a group whose `values` is an api_limits. */
extern const flag flags_for_limits[];

/* argv[0] is skipped. Returns false with `error` filled if a flag or a variable is wrong. */
bool flags_parse(flags_outcome *outcome, const flag_group *groups, size_t group_count, int argc,
                 char **argv);
/* Frees the lists. */
void flags_clear(const flag_group *groups, size_t group_count);
/* Shows present values as the defaults, so give it values that have not been parsed into. */
void flags_print_help(FILE *stream, const flag_group *groups, size_t group_count);

#endif
