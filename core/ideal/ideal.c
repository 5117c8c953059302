#include "core/ideal/ideal.h"

#include "core/lift/lift.h"
#include "core/poly/staircase.h"

/* A far monomial looks this many steps down a variable for one that has a number. */
#define LOOK_BACK 8
/* Over Q, x^e is reduced a step at a time, and its normal form may grow with every step. */
#define MAX_RATIONAL_POWER 100000

_Noreturn void rg_ideal_reject(void) {
    rg_fail(RG_NOT_A_GROEBNER_BASIS, "/basis",
            "the polynomials are not a Groebner basis for the given order: their ideal has leading "
            "monomials that theirs do not divide. Check the order and the ranking of the "
            "variables, or compute a Groebner basis first");
}

size_t rg_action_rows_below(const rg_action *action, size_t length) {
    size_t low = 0, high = action->row_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (action->row_from[middle] < length) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

rg_staircase_step *rg_ideal_steps(rg_pool *pool, const rg_ideal *ideal) {
    rg_staircase_step *steps = RG_NEW(pool, rg_staircase_step, ideal->size);
    for (int k = 0; k < ideal->dimension; k++) {
        const rg_action *action = &ideal->actions[k];
        for (size_t i = 0; i < action->move_count; i++) {
            steps[action->move_to[i]] = (rg_staircase_step){action->move_from[i], k};
        }
    }
    return steps;
}

static const rg_exponent *term_of(const rg_ideal *ideal, const rg_polynomial *f, size_t position) {
    return rg_monomial_at(f->exponents, position, ideal->dimension);
}

/* `field` is NULL for Q. */
static bool is_zero_in(const rg_field *field, const fmpq *number) {
    if (!field) {
        return fmpq_is_zero(number);
    }
    RG_SCALAR(field, element);
    rg_vec_import(field, element, number, 1);
    return rg_is_zero(field, element);
}

/* The position of the largest term that is not zero in the field, or RG_ABSENT. */
static size_t find_lead(const rg_ideal *ideal, const rg_field *field, const rg_polynomial *f) {
    size_t lead = RG_ABSENT;
    for (size_t i = 0; i < f->length; i++) {
        bool is_larger = lead == RG_ABSENT || rg_compare(ideal->order, term_of(ideal, f, i),
                                                         term_of(ideal, f, lead)) > 0;
        if (is_larger && !is_zero_in(field, f->coefficients + i)) {
            lead = i;
        }
    }
    return lead;
}

/* Returns the leading monomials. */
static rg_monomials take_generators(rg_pool *pool, rg_ideal *ideal, const rg_polynomial *basis,
                                    size_t count) {
    bool is_rational = rg_domain_is_rational(&ideal->domain);
    const rg_field *field = is_rational ? NULL : rg_field_new(pool, &ideal->domain);
    rg_monomials leading = {0};
    ideal->generators = RG_NEW(pool, rg_generator, count);
    for (size_t position = 0; position < count; position++) {
        const rg_polynomial *f = &basis[position];
        for (size_t i = 0; i < f->length * (size_t)ideal->dimension; i++) {
            if (f->exponents[i] > RG_MAX_EXPONENT) {
                rg_fail(RG_LIMIT_EXCEEDED, "/basis", "an exponent is above %u", RG_MAX_EXPONENT);
            }
        }
        size_t lead = find_lead(ideal, field, f);
        if (lead != RG_ABSENT) {
            ideal->generators[ideal->generator_count++] =
                (rg_generator){f, lead, RG_NEW(pool, uint32_t, f->length), true};
            rg_monomials_push(pool, &leading, term_of(ideal, f, lead), ideal->dimension);
        }
    }
    return leading;
}

static void require_groebner(void *state, rg_image *image) {
    const rg_ideal *ideal = state;
    rg_ring ring = {image->field, ideal->order};
    rg_mpoly *basis = RG_NEW(image->pool, rg_mpoly, ideal->generator_count);
    for (size_t i = 0; i < ideal->generator_count; i++) {
        const rg_generator *g = &ideal->generators[i];
        if (is_zero_in(image->field, g->polynomial->coefficients + g->lead)) {
            rg_fail(RG_UNLUCKY_PRIME, NULL, "the prime divides a leading coefficient");
        }
        basis[i] = rg_mpoly_import(image->pool, ring, g->polynomial);
        rg_mpoly_make_monic(image->field, &basis[i]);
    }
    if (!rg_mpoly_is_groebner(ring, basis, ideal->generator_count, &image->random)) {
        rg_ideal_reject();
    }
}

static bool has_pure_power(const rg_monomials *leading, int variable, int n) {
    for (size_t i = 0; i < leading->count; i++) {
        const rg_exponent *lead = rg_monomial_at(leading->exponents, i, n);
        if (rg_monomial_degree(lead, n) == lead[variable]) {
            return true;
        }
    }
    return false;
}

/* An infinite staircase says something of the ideal only if the basis is a Groebner basis. */
_Noreturn static void reject_infinite(rg_context *context, rg_pool *pool, rg_ideal *ideal,
                                      const rg_monomials *leading) {
    rg_lift(context, pool, &ideal->domain,
            &(rg_lift_task){.state = ideal, .dimension = 1, .run = require_groebner});
    int variable = 0;
    while (has_pure_power(leading, variable, ideal->dimension)) {
        variable++;
    }
    rg_fail(RG_NOT_ZERO_DIMENSIONAL, "/basis",
            "the ideal is not zero-dimensional: no leading monomial is a power of variable %d of "
            "%d alone, so the staircase is infinite. Add a relation that bounds that variable",
            variable + 1, ideal->dimension);
}

static void plan_action(rg_pool *pool, rg_ideal *ideal, int variable) {
    size_t size = ideal->size;
    rg_action *action = &ideal->actions[variable];
    *action = (rg_action){.move_from = RG_NEW(pool, uint32_t, size),
                          .move_to = RG_NEW(pool, uint32_t, size),
                          .row_from = RG_NEW(pool, uint32_t, size),
                          .row_to = RG_NEW(pool, uint32_t, size)};
    rg_monomial product;
    for (uint32_t from = 0; from < size; from++) {
        rg_monomial_set(product, rg_monoset_at(ideal->monomials, from), ideal->dimension);
        product[variable]++;
        size_t count = ideal->monomials->list.count;
        size_t to = rg_monoset_add(ideal->monomials, product);
        if (to == count) {
            ideal->recipes = rg_reserve(pool, ideal->recipes, to - size + 1, sizeof(rg_recipe));
            ideal->recipes[to - size] =
                (rg_recipe){.owner = variable, .row = (uint32_t)action->row_count};
        }
        if (to < size) {
            action->move_from[action->move_count] = from;
            action->move_to[action->move_count++] = (uint32_t)to;
        } else {
            action->row_from[action->row_count] = from;
            action->row_to[action->row_count++] = (uint32_t)to;
        }
    }
}

/* Looks for a numbered parent outside the staircase, `power` steps down one variable. Of those, it
 * takes the variable that is cheapest to multiply by. */
static bool find_parent(const rg_ideal *ideal, rg_recipe *recipe, const rg_exponent *monomial,
                        uint32_t power) {
    size_t cost = SIZE_MAX;
    rg_monomial divisor;
    rg_monomial_set(divisor, monomial, ideal->dimension);
    for (int k = ideal->dimension - 1; k >= 0; k--) {
        if (monomial[k] < power || ideal->actions[k].row_count >= cost) {
            continue;
        }
        divisor[k] -= power;
        size_t parent = rg_monoset_find(ideal->monomials, divisor);
        divisor[k] += power;
        if (parent != RG_ABSENT && parent >= ideal->size) {
            cost = ideal->actions[k].row_count;
            recipe->parent = (uint32_t)parent;
            recipe->variable = k;
            recipe->power = power;
        }
    }
    return cost != SIZE_MAX;
}

/* A border monomial without a parent is a least one outside the staircase: it leads a generator. */
static void plan_border(rg_ideal *ideal) {
    for (size_t number = ideal->size; number < ideal->border_end; number++) {
        find_parent(ideal, &ideal->recipes[number - ideal->size],
                    rg_monoset_at(ideal->monomials, number), 1);
    }
    for (size_t i = 0; i < ideal->generator_count; i++) {
        rg_generator *g = &ideal->generators[i];
        size_t number = rg_monoset_find(ideal->monomials, term_of(ideal, g->polynomial, g->lead));
        rg_recipe *recipe = number == RG_ABSENT ? NULL : &ideal->recipes[number - ideal->size];
        if (recipe && recipe->power == 0 && !recipe->generator) {
            recipe->generator = g;
            g->is_redundant = false;
        }
    }
}

static uint32_t plan_far(rg_pool *pool, rg_ideal *ideal, const rg_exponent *monomial) {
    size_t number = rg_monoset_find(ideal->monomials, monomial);
    if (number != RG_ABSENT) {
        return (uint32_t)number;
    }
    rg_recipe recipe = {0};
    uint32_t power = 1;
    while (power <= LOOK_BACK && !find_parent(ideal, &recipe, monomial, power)) {
        power++;
    }
    if (power > LOOK_BACK) {
        rg_exponent *divisor = rg_duplicate(pool, monomial, ideal->dimension, sizeof *monomial);
        for (int k = 0; k < ideal->dimension; k++) {
            recipe.variable = monomial[k] >= monomial[recipe.variable] ? k : recipe.variable;
        }
        recipe.power = monomial[recipe.variable];
        divisor[recipe.variable] = 0;
        recipe.parent = plan_far(pool, ideal, divisor);
        rg_release(divisor);
    }
    if (recipe.power > MAX_RATIONAL_POWER && rg_domain_is_rational(&ideal->domain)) {
        rg_fail(RG_LIMIT_EXCEEDED, "/basis",
                "the basis is not reduced, and its term with exponents %s is too far from the "
                "staircase to reduce over Q; send the reduced basis",
                rg_monomial_text(pool, monomial, ideal->dimension));
    }
    number = rg_monoset_add(ideal->monomials, monomial);
    ideal->recipes = rg_reserve(pool, ideal->recipes, number - ideal->size + 1, sizeof recipe);
    ideal->recipes[number - ideal->size] = recipe;
    return (uint32_t)number;
}

/* Numbers the generators' terms, and returns the monomials that have no number yet. A term above
 * the leading one is zero in the field, and is left out. */
static rg_monomials number_terms(rg_pool *pool, rg_ideal *ideal) {
    rg_monoset *far = rg_monoset_new(pool, ideal->dimension);
    for (size_t i = 0; i < ideal->generator_count; i++) {
        const rg_generator *g = &ideal->generators[i];
        const rg_exponent *lead = term_of(ideal, g->polynomial, g->lead);
        for (size_t term = 0; term < g->polynomial->length; term++) {
            const rg_exponent *monomial = term_of(ideal, g->polynomial, term);
            size_t number = rg_monoset_find(ideal->monomials, monomial);
            if (number != RG_ABSENT) {
                g->numbers[term] = (uint32_t)number;
            } else if (rg_compare(ideal->order, monomial, lead) <= 0) {
                rg_monoset_add(far, monomial);
            }
        }
    }
    return far->list;
}

/* Far monomials are numbered in increasing order, so that they can be computed in that order. */
static void plan_terms(rg_pool *pool, rg_ideal *ideal) {
    rg_monomials far = number_terms(pool, ideal);
    if (far.count == 0) {
        return;
    }
    rg_monomials_sort(pool, ideal->order, &far);
    for (size_t i = 0; i < far.count; i++) {
        plan_far(pool, ideal, rg_monomial_at(far.exponents, i, ideal->dimension));
    }
    number_terms(pool, ideal);
}

rg_ideal *rg_ideal_new(rg_context *context, rg_pool *pool, const rg_domain *domain,
                       const rg_ordering *order, const rg_polynomial *basis, size_t count) {
    int n = order->dimension;
    rg_ideal *ideal = RG_NEW(pool, rg_ideal, 1);
    *ideal = (rg_ideal){*domain, order, n, .actions = RG_NEW(pool, rg_action, n)};
    rg_monomials staircase, leading = take_generators(pool, ideal, basis, count);
    if (!rg_staircase_below(pool, order, &staircase, &leading)) {
        reject_infinite(context, pool, ideal, &leading);
    }
    ideal->size = ideal->border_end = staircase.count;
    rg_require_room(pool, (double)ideal->size * n * (double)(sizeof(rg_recipe) + 16), "/basis",
                    "the staircase and its border");
    ideal->monomials = rg_monoset_from(pool, &staircase, n);
    ideal->recipes = RG_NEW(pool, rg_recipe, 1);
    if (ideal->size == 0) {
        ideal->generator_count = 0;
        return ideal;
    }
    for (int k = 0; k < n; k++) {
        plan_action(pool, ideal, k);
    }
    ideal->border_end = ideal->monomials->list.count;
    plan_border(ideal);
    plan_terms(pool, ideal);
    return ideal;
}
