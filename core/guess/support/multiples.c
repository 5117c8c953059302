#include "core/guess/support/multiples.h"

#define MOST_LINES_COUNTED ((size_t)1 << 21)

static int extreme_variable(const rg_ordering *order, int sign) {
    int best = 0;
    for (int k = 1; k < order->dimension; k++) {
        rg_monomial a = {0}, b = {0};
        a[k] = b[best] = 1;
        best = sign * rg_compare(order, a, b) > 0 ? k : best;
    }
    return best;
}

int rg_smallest_variable(const rg_ordering *order) {
    return extreme_variable(order, -1);
}

int rg_largest_variable(const rg_ordering *order) {
    return extreme_variable(order, 1);
}

bool rg_multiples_has(rg_multiples multiples, const rg_exponent *shift) {
    const rg_ordering *order = multiples.order;
    rg_monomial product;
    rg_monomial_mul(product, shift, multiples.lead, order->dimension);
    return rg_compare(order, product, multiples.stop) <= 0 &&
           (rg_ordering_is_graded(order) ||
            rg_monomial_degree(product, order->dimension) <= multiples.max_degree);
}

/* A walk over the lines along the smallest variable. */
typedef struct {
    rg_multiples multiples;
    int along;
    size_t lines_left;
    rg_pool *pool; /* For the corners; NULL if they are not wanted. */
    rg_shift shift;
    rg_monomial at;
} line_walk;

/* Moves from the start of a line, which is a shift, to its end. That is where the degree runs out,
 * unless the stop comes first: one step earlier in a graded order, at its own exponent in LEX. */
static void go_to_end(line_walk *walk) {
    rg_multiples multiples = walk->multiples;
    const rg_ordering *order = multiples.order;
    bool is_graded = rg_ordering_is_graded(order);
    uint64_t room = is_graded ? rg_weighted_degree(order, multiples.stop) : multiples.max_degree;
    room -= rg_weighted_degree(order, multiples.lead) + rg_weighted_degree(order, walk->at);
    rg_exponent *e = &walk->at[walk->along];
    *e = (rg_exponent)rg_min(room / order->weights[walk->along], RG_MAX_EXPONENT + 1);
    if (!rg_multiples_has(multiples, walk->at)) {
        *e = is_graded ? *e - 1 : multiples.stop[walk->along] - multiples.lead[walk->along];
    }
}

static bool is_at_corner(line_walk *walk) {
    const rg_ordering *order = walk->multiples.order;
    bool has_child = false;
    for (int k = 0; k < order->dimension && !rg_ordering_is_graded(order) && !has_child; k++) {
        walk->at[k]++;
        has_child = rg_multiples_has(walk->multiples, walk->at);
        walk->at[k]--;
    }
    return !has_child;
}

/* Takes the line that starts at walk->at, and those further along the variables from `first` on. */
static bool take_lines(line_walk *walk, int first) {
    int n = walk->multiples.order->dimension;
    if (walk->lines_left-- == 0) {
        return false;
    }
    go_to_end(walk);
    walk->shift.count += walk->at[walk->along] + (uint64_t)1;
    if (walk->pool && is_at_corner(walk)) {
        rg_monomials_push(walk->pool, &walk->shift.corners, walk->at, n);
    }
    walk->at[walk->along] = 0;
    for (int k = first; k < n; k++) {
        while (k != walk->along && (walk->at[k]++, rg_multiples_has(walk->multiples, walk->at))) {
            if (!take_lines(walk, k + 1)) {
                return false;
            }
        }
        walk->at[k] = 0;
    }
    return true;
}

bool rg_multiples_shift(rg_pool *pool, rg_shift *shift, rg_multiples multiples, size_t most) {
    line_walk walk = {multiples, rg_smallest_variable(multiples.order), most, pool, {0}, {0}};
    if (rg_multiples_has(multiples, walk.at) && !take_lines(&walk, 0)) {
        rg_release(walk.shift.corners.exponents);
        return false;
    }
    if (walk.shift.corners.count > 1) {
        rg_monomials_sort(pool, multiples.order, &walk.shift.corners);
    }
    *shift = walk.shift;
    return true;
}

/* count += sign * the number of monomials of exactly this degree in so many variables. */
static void add_monomials(fmpz_t count, int sign, int variables, int64_t degree) {
    if (degree >= 0) {
        fmpz_t binomial;
        fmpz_init(binomial);
        fmpz_bin_uiui(binomial, (ulong)(degree + variables - 1), (ulong)(variables - 1));
        fmpz_addmul_si(count, binomial, sign);
        fmpz_clear(binomial);
    }
}

/* Counts the shifts of one degree that are at most stop / lead, whose exponents may be negative,
 * by the first variable in which they differ from it. LEX has one more, which takes up the degree
 * that the others leave. */
static void count_ties(rg_multiples multiples, fmpz_t count, int64_t degree) {
    const rg_ordering *order = multiples.order;
    int n = order->dimension, variables = rg_ordering_is_graded(order) ? n : n + 1;
    bool is_reverse = order->kind == RG_DRL;
    for (int k = 0; k < variables - 1; k++) {
        int variable = order->ranking[is_reverse ? n - 1 - k : k];
        int64_t e = (int64_t)multiples.stop[variable] - multiples.lead[variable];
        if (is_reverse) {
            add_monomials(count, 1, variables - k, e < 0 ? degree : degree - e - 1);
        } else if (e > 0) {
            add_monomials(count, 1, variables - k, degree);
            add_monomials(count, -1, variables - k, degree - e);
        }
        if (e < 0) {
            return;
        }
        degree -= e;
    }
    add_monomials(count, 1, 1, degree);
}

bool rg_multiples_count(rg_multiples multiples, fmpz_t count) {
    const rg_ordering *order = multiples.order;
    int n = order->dimension;
    int64_t lead_degree = (int64_t)rg_monomial_degree(multiples.lead, n);
    fmpz_zero(count);
    if (order->kind == RG_WEIGHTED) {
        rg_shift shift = {0};
        bool is_counted = rg_multiples_shift(NULL, &shift, multiples, MOST_LINES_COUNTED);
        fmpz_set_ui(count, shift.count);
        return is_counted;
    }
    if (rg_ordering_is_graded(order)) {
        int64_t degree = (int64_t)rg_monomial_degree(multiples.stop, n) - lead_degree;
        add_monomials(count, 1, n + 1, degree - 1);
        count_ties(multiples, count, degree);
    } else {
        count_ties(multiples, count, (int64_t)multiples.max_degree - lead_degree);
    }
    return true;
}
