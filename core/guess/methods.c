/* The table of guessing algorithms: it dispatches a request, and is what the service lists. */
#include <stdio.h>

#include "core/guess/named.h"

#define GRADED_ORDERS (1u << RG_DRL | 1u << RG_DEGLEX | 1u << RG_WEIGHTED)
#define ALL_ORDERS (GRADED_ORDERS | 1u << RG_LEX)

static const rg_guess_method METHODS[] = {
    {{"auto", "Picks a method to suit the input, checks its answer and repairs it.",
      "Unless you want the steps, shifts or counts of one published algorithm.",
      RG_OPTION_STAIRCASE_SIZE, ALL_ORDERS},
     NULL,
     rg_guess_auto},
    {{"berlekamp-massey", "The least recurrence of a sequence in one dimension, by half-GCD.",
      "For one dimension, when you want a relation whatever the terms.", RG_OPTION_STOP, 0},
     rg_berlekamp_massey_prepare,
     rg_berlekamp_massey},
    {{"bms", "Berlekamp-Massey-Sakata: mends a basis at each term in turn, up to a stop.",
      "For a table that holds every term up to a monomial, as in decoding.", RG_OPTION_STOP,
      GRADED_ORDERS},
     rg_bms_prepare,
     rg_bms},
    {{"adaptive-bms", "BMS without the tests that a bound on the staircase makes useless.",
      "When a bound on the staircase is known and the answer must be right for any field.",
      RG_OPTION_STOP | RG_OPTION_STAIRCASE_SIZE, ALL_ORDERS},
     rg_adaptive_bms_prepare,
     rg_adaptive_bms},
    {{"scalar-fglm", "The column rank profile of one multi-Hankel matrix.",
      "When every relation should be tested on the same shifts, and the staircase may stay open.",
      RG_OPTION_DEGREE | RG_OPTION_CLOSE, ALL_ORDERS},
     rg_scalar_fglm_prepare,
     rg_scalar_fglm},
    {{"adaptive-scalar-fglm", "Grows a regular multi-Hankel matrix one monomial at a time.",
      "For the fewest terms of a generic sequence. A singular leading minor misleads it.",
      RG_OPTION_STAIRCASE_SIZE | RG_OPTION_CHECK_EARLY, ALL_ORDERS},
     NULL,
     rg_adaptive_scalar_fglm},
    {{"polynomial-scalar-fglm", "Divisions of the mirror polynomial: Euclid in many dimensions.",
      "For the terms that bms or scalar-fglm would read, by polynomial arithmetic alone.",
      RG_OPTION_STOP | RG_OPTION_ROWS, GRADED_ORDERS},
     rg_polynomial_scalar_fglm_prepare,
     rg_polynomial_scalar_fglm},
    {{"adaptive-polynomial-scalar-fglm", "Divisions of a mirror polynomial that widens as needed.",
      "For the terms and answers of adaptive-scalar-fglm, by polynomial arithmetic alone.",
      RG_OPTION_STAIRCASE_SIZE, ALL_ORDERS},
     NULL,
     rg_adaptive_polynomial_scalar_fglm},
    {{"border-basis", "Gram-Schmidt for the sequence's pairing, after Mourrain.",
      "When you want a relation for every border monomial, as for multiplication matrices.",
      RG_OPTION_DEGREE, GRADED_ORDERS},
     rg_border_basis_prepare,
     rg_border_basis},
    {{"shape-position", "One Berlekamp-Massey run, and a Hankel solve for each other variable.",
      "For a LEX basis when the smallest variable, or a linear form, separates the points.",
      RG_OPTION_STAIRCASE_SIZE | RG_OPTION_CHANGE_VARIABLES, 1u << RG_LEX},
     rg_shape_position_prepare,
     rg_shape_position},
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
