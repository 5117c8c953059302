/* The table of guessing algorithms: it dispatches a request, and is what the service lists. */
#include <stdio.h>

#include "core/guess/guess.h"

#define GRADED_ORDERS (1u << RG_DRL | 1u << RG_DEGLEX | 1u << RG_WEIGHTED)
#define ALL_ORDERS (GRADED_ORDERS | 1u << RG_LEX)

static const rg_guess_method METHODS[] = {
    {{"auto", "Picks a method to suit the input, checks its answer and repairs it.",
      "Unless you want the steps, shifts or counts of one published algorithm.",
      RG_OPTION_STAIRCASE_SIZE, ALL_ORDERS},
     NULL,
     rg_guess_auto},
};
#define METHOD_COUNT (sizeof METHODS / sizeof *METHODS)

static const char *const ORDER_NAMES[] = {
    [RG_DRL] = "drl", [RG_DEGLEX] = "deglex", [RG_LEX] = "lex", [RG_WEIGHTED] = "weighted"};

const rg_algorithm *rg_guess_algorithm(size_t position) {
    return position < METHOD_COUNT ? &METHODS[position].info : NULL;
}

typedef struct {
    char text[256];
} name_list;

/* The algorithms that take all these options and orders, with commas between. */
static name_list names_taking(unsigned options, unsigned orders) {
    name_list names = {""};
    for (size_t i = 0; i < METHOD_COUNT; i++) {
        const rg_algorithm *info = &METHODS[i].info;
        if ((info->options & options) == options && (info->orders & orders) == orders) {
            size_t used = strlen(names.text);
            snprintf(names.text + used, sizeof names.text - used, "%s%s", used ? ", " : "",
                     info->name);
        }
    }
    return names;
}

static void check_order(const rg_algorithm *info, const rg_ordering *order) {
    unsigned kind = 1u << order->kind;
    if (order->dimension == 1 || info->orders & kind) {
        return;
    }
    if (info->orders == 0) {
        rg_fail(RG_INVALID_REQUEST, "/algorithm",
                "%s takes one dimension and the sequence has %d; use one of: %s", info->name,
                order->dimension, names_taking(0, kind).text);
    }
    rg_fail(RG_INVALID_REQUEST, "/order",
            "%s does not take the %s order in two or more dimensions; set the order to %s, or use "
            "one of: %s",
            info->name, ORDER_NAMES[order->kind], ORDER_NAMES[__builtin_ctz(info->orders)],
            names_taking(0, kind).text);
}

static void check_options(const rg_algorithm *info, const rg_guess_options *options) {
    const struct {
        unsigned bit;
        bool is_given;
        const char *pointer;
    } known[] = {
        {RG_OPTION_STOP, options->stop != NULL, "/options/stop"},
        {RG_OPTION_ROWS, options->rows != NULL, "/options/rows"},
        {RG_OPTION_DEGREE, options->has_degree, "/options/degree"},
        {RG_OPTION_CLOSE, options->close, "/options/close"},
        {RG_OPTION_STAIRCASE_SIZE, options->has_staircase_size, "/options/staircase_size"},
        {RG_OPTION_CHECK_EARLY, options->check_early, "/options/check_early"},
        {RG_OPTION_CHANGE_VARIABLES, options->change_variables || options->change_matrix,
         "/options/change_variables"},
    };
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        if (known[i].is_given && !(info->options & known[i].bit)) {
            rg_fail(RG_INVALID_REQUEST, known[i].pointer,
                    "%s does not take the option %s; leave it out, or use one of: %s", info->name,
                    strrchr(known[i].pointer, '/') + 1, names_taking(known[i].bit, 0).text);
        }
    }
}

const rg_guess_method *rg_guess_method_find(const char *name, const rg_ordering *order,
                                            const rg_guess_options *options) {
    for (size_t i = 0; i < METHOD_COUNT; i++) {
        if (!name || strcmp(name, METHODS[i].info.name) == 0) {
            check_order(&METHODS[i].info, order);
            check_options(&METHODS[i].info, options);
            return &METHODS[i];
        }
    }
    rg_fail(RG_INVALID_REQUEST, "/algorithm", "there is no such algorithm; use one of: %s",
            names_taking(0, 0).text);
}
