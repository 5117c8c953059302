/* A variable's recurrence is the least common multiple of those of the lines along it, and so most
 * likely that of a random combination of lines. The answer is checked on every line. What it leaves
 * of the lines that fail is combined again, and gives the factor that was missed. */
#include "core/ideal/projection.h"

#include "core/guess/guess.h"
#include "core/ideal/echelon.h"
#include "core/lift/lift.h"
#include "core/poly/upoly.h"

/* Over Q the weights of a combination are integers below this, the same for every prime. */
#define MAX_RATIONAL_WEIGHT (1 << 20)

/* ---- One field ---- */

typedef struct {
    rg_context *context;
    rg_pool *pool;
    const rg_grid *grid;
    int64_t margin;
    /* How many more terms than twice its order a recurrence needs on the longest line. */
    int64_t least_surplus;
} projecting;

/* What a run learns of one variable, beside its recurrence. */
typedef struct {
    bool is_found;
    size_t order;
    int64_t spare;
} finding;

static rg_upoly *gather_lines(rg_image *image, const rg_elt *values, rg_lines along) {
    rg_upoly *lines = RG_NEW(image->pool, rg_upoly, along.count);
    for (size_t i = 0; i < along.count; i++) {
        size_t length = along.lines[i].length;
        lines[i] = (rg_upoly){rg_vec_new(image->pool, image->field, length), length};
        rg_vec_gather(image->field, lines[i].coefficients, values, along.lines[i].positions,
                      length);
    }
    return lines;
}

/* Combines lines of the greatest length, as many as the order that this length can show. */
static rg_upoly combine(rg_image *image, const rg_upoly *lines, size_t count) {
    const rg_field *field = image->field;
    size_t length = lines[0].length, longest = 1;
    while (longest < count && lines[longest].length == length) {
        longest++;
    }
    if (longest == 1) {
        return lines[0];
    }
    rg_upoly sum = {rg_vec_new(image->pool, field, length), length};
    RG_SCALAR(field, weight);
    for (size_t i = 0; i <= rg_min(length / 2, 2 * longest); i++) {
        if (field->is_image) {
            rg_set_integer(field, weight,
                           (int64_t)rg_random_below(&image->random, MAX_RATIONAL_WEIGHT));
        } else {
            rg_vec_random(field, weight, 1, &image->random);
        }
        rg_upoly line = lines[rg_random_below(&image->random, longest)];
        rg_vec_addmul(field, sum.coefficients, weight, line.coefficients, length);
    }
    return sum;
}

/* Replaces each line by what `f` leaves of it, and drops those of which it leaves nothing. */
static size_t keep_failing(rg_image *image, rg_upoly *lines, size_t count, rg_upoly f) {
    const rg_field *field = image->field;
    size_t order = f.length - 1, kept = 0;
    rg_upoly reversed = {rg_vec_new(image->pool, field, f.length), f.length};
    rg_vec_reverse(field, reversed.coefficients, f.coefficients, f.length);
    for (size_t i = 0; i < count && lines[i].length > order; i++) {
        size_t length = lines[i].length - order;
        rg_elt *rest = rg_vec_new(image->pool, field, length);
        rg_upoly_mul_range(field, rest, lines[i], reversed, order, length);
        if (rg_vec_trimmed(field, rest, length) > 0) {
            lines[kept++] = (rg_upoly){rest, length};
        } else {
            rg_release(rest);
        }
    }
    return kept;
}

/* Zero if the lines are too short to determine it. */
static rg_upoly common_recurrence(const projecting *p, rg_image *image, const rg_upoly *all,
                                  size_t count) {
    const rg_field *field = image->field;
    rg_upoly f = {(rg_elt *)field->one, 1};
    rg_upoly *lines = rg_duplicate(image->pool, all, count, sizeof *all);
    for (count = keep_failing(image, lines, count, f); count > 0;) {
        rg_upoly sum = combine(image, lines, count);
        rg_upoly factor = rg_minimal_polynomial(image->pool, field, sum.coefficients, sum.length);
        f = rg_upoly_mul(image->pool, field, f, factor);
        if (2 * (int64_t)(factor.length - 1) + FLINT_MIN(p->least_surplus, 0) >
                (int64_t)sum.length ||
            2 * (int64_t)(f.length - 1) + p->least_surplus > (int64_t)all[0].length) {
            return (rg_upoly){0};
        }
        count = keep_failing(image, lines, count, factor);
    }
    return f;
}

/* The equations that the recurrence satisfies beyond those that fit it, counted until they are
 * enough. A line that is a combination of longer ones repeats their equations, and adds none. */
static int64_t count_spare(const projecting *p, rg_image *image, const rg_upoly *lines,
                           size_t count, size_t order) {
    if (order == 0) {
        return (int64_t)p->grid->solid_count;
    }
    int64_t spare = -(int64_t)order;
    rg_echelon *echelon = rg_echelon_new(image->pool, image->field, order, rg_min(order, count));
    for (size_t i = 0; i < count && lines[i].length > order && spare < p->margin; i++) {
        if (!rg_echelon_add(echelon, lines[i].coefficients)) {
            spare += (int64_t)(lines[i].length - order);
        }
    }
    return spare;
}

static void run(void *state, rg_image *image) {
    const projecting *p = state;
    const rg_grid *grid = p->grid;
    size_t term_count = grid->indices->list.count;
    rg_elt *values = rg_vec_new(image->pool, image->field, term_count);
    rg_vec_import(image->field, values, grid->values, term_count);
    finding *findings = RG_NEW(image->pool, finding, grid->dimension);
    image->count = (size_t)grid->dimension;
    image->polynomials = RG_NEW(image->pool, rg_mpoly, image->count);
    image->detail = findings;
    for (size_t k = 0; k < image->count; k++) {
        size_t count = grid->along[k].count;
        const rg_upoly *lines = gather_lines(image, values, grid->along[k]);
        rg_upoly f = common_recurrence(p, image, lines, count);
        if (f.length > 0) {
            findings[k] =
                (finding){true, f.length - 1, count_spare(p, image, lines, count, f.length - 1)};
        } else {
            f = (rg_upoly){(rg_elt *)image->field->one, 1};
        }
        image->polynomials[k] =
            rg_mpoly_from_dense(image->pool, image->field, 1, 0, f.coefficients, f.length);
        image->rank += findings[k].is_found ? f.length : lines[0].length + 2;
        if (image->is_first) {
            rg_report(p->context, "projecting", findings[k].order, k + 1);
        }
    }
}

/* ---- The job's domain ---- */

static bool has_spare(const projecting *p, const finding *found, size_t variable) {
    return found->is_found && found->spare >= p->margin &&
           p->grid->along[variable].lines[0].length > 2 * found->order;
}

static bool may_give_up(void *state, const rg_image *image, size_t position) {
    return !has_spare(state, (const finding *)image->detail + position, position);
}

static bool is_determined(const rg_lifted *lifted, int variable) {
    const finding *findings = lifted->image->detail;
    return findings[variable].is_found && !lifted->is_missing[variable];
}

static rg_values recurrence_of(rg_pool *pool, const rg_lifted *lifted, int variable) {
    const rg_polynomial *f = &lifted->polynomials[variable];
    return rg_dense_coefficients(pool, f, 1, 0, f->exponents[0]);
}

static bool check(void *state, const rg_lifted *candidate) {
    const projecting *p = state;
    double *clock = rg_clock_switch(p->context, &p->context->stats.verify_seconds);
    rg_pool *scratch = rg_pool_new(p->pool);
    bool holds = true;
    for (int k = 0; holds && k < p->grid->dimension; k++) {
        holds = !is_determined(candidate, k) ||
                rg_grid_satisfies(scratch, p->grid, k, recurrence_of(scratch, candidate, k));
    }
    rg_pool_free(scratch);
    rg_clock_switch(p->context, clock);
    return holds;
}

rg_projection rg_project_nothing(rg_pool *pool, rg_source *source) {
    int n = rg_source_dimension(source);
    rg_projection result = {
        .grid = rg_grid_new(pool, rg_source_known(source), rg_source_values(source), n),
        .recurrences = RG_NEW(pool, rg_values, n)};
    if (result.grid.solid_count == 0) {
        rg_fail(RG_NOT_ENOUGH_TERMS, "/terms",
                "the first term is not known, and the others do not determine the series");
    }
    for (int k = 0; k < n; k++) {
        rg_lines along = result.grid.along[k];
        size_t length = along.lines[0].length;
        result.recurrences[k] = (rg_values){length + 1, rg_rationals_new(pool, length + 1)};
        fmpq_one(result.recurrences[k].values + length);
        for (size_t i = 0; i < along.count; i++) {
            rg_source_mark(source, along.lines[i].positions, along.lines[i].length);
        }
    }
    return result;
}

/* The numerator comes from the box whose sides are the orders. Whether that box is known, with the
 * lines along `variable`, unless it is -1, each long enough to determine a recurrence by itself. */
static bool covers_box(const rg_projection *result, int variable) {
    const rg_grid *grid = &result->grid;
    rg_monomial corner;
    for (int k = 0; k < grid->dimension; k++) {
        size_t side = (result->recurrences[k].count - 1) * (k == variable ? 2 : 1);
        corner[k] = (rg_exponent)rg_max(side, 1) - 1;
    }
    size_t position = rg_monoset_find(grid->indices, corner);
    return position != RG_ABSENT && grid->is_solid[position];
}

rg_projection rg_project_known(rg_context *context, rg_pool *pool, const rg_domain *domain,
                               rg_source *source) {
    rg_projection result = rg_project_nothing(pool, source);
    int n = result.grid.dimension, confirmed = 0;
    /* An oracle can be asked for more. One line has a least recurrence however short it is. */
    int64_t least_surplus = rg_source_is_oracle(source) ? 2 : n == 1 ? -(int64_t)UINT32_MAX : 0;
    projecting p = {context, pool, &result.grid, rg_confirmation_margin(domain), least_surplus};
    rg_lifted lifted =
        rg_lift(context, pool, domain, &(rg_lift_task){&p, 1, run, check, may_give_up, true});
    result.is_complete = true;
    for (int k = 0; k < n; k++) {
        if (is_determined(&lifted, k)) {
            result.recurrences[k] = recurrence_of(pool, &lifted, k);
        } else {
            result.is_complete = false;
        }
    }
    for (int k = 0; k < n; k++) {
        confirmed += has_spare(&p, (const finding *)lifted.image->detail + k, (size_t)k) &&
                     covers_box(&result, k);
    }
    result.has_box = result.is_complete && covers_box(&result, -1);
    result.verdict = confirmed == n ? RG_CONFIRMED : confirmed > 0 ? RG_PARTIAL : RG_UNCONFIRMED;
    return result;
}
