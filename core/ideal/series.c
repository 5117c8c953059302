/* rg_series. If P_k is the least recurrence along variable k and Q_k its reverse, the series is
 * N / (Q_1 ... Q_n), and N is the series times that product, cut to the box of the orders. The two
 * algorithms differ in how they find the P_k. */
#include "core/ideal/algorithm.h"
#include "core/ideal/box.h"
#include "core/ideal/model.h"
#include "core/ideal/projection.h"

enum { AUTO, ELIMINATION, PROJECTION, ALGORITHM_COUNT };

/* Of the numerator's box, for each term: its index, its lines and its value a few times over. */
#define BYTES_PER_TERM(n) (16.0 * (n) + 4 * sizeof(fmpq))

static const rg_algorithm ALGORITHMS[ALGORITHM_COUNT] = {
    [AUTO] = {"auto",
              "Projection on a table, and elimination if that confirms nothing or for an "
              "oracle.",
              "You want the series.", 0, 0},
    [ELIMINATION] = {"elimination", "Guesses all relations, then eliminates all variables but one.",
                     "Terms are few or costly, or the table has holes.", 0, 0},
    [PROJECTION] = {"projection", "Berlekamp-Massey on random combinations of the table's lines.",
                    "The table's sides are more than twice the denominators' degrees.", 0, 0},
};

const rg_algorithm *rg_series_algorithm(size_t position) {
    return position < ALGORITHM_COUNT ? &ALGORITHMS[position] : NULL;
}

typedef struct {
    rg_context *context;
    rg_pool *pool;
    const rg_domain *domain;
    rg_source *source;
    int dimension;
} series_job;

/* The recurrences of a model, with its terms in the numerator's box. */
static rg_projection eliminate(const series_job *job, rg_model model) {
    int n = job->dimension;
    rg_projection found = {.recurrences = RG_NEW(job->pool, rg_values, n),
                           .is_complete = true,
                           .has_box = true,
                           .verdict = model.verdict};
    rg_monomial sides, index = {0};
    for (int k = 0; k < n; k++) {
        found.recurrences[k] = rg_eliminant(job->context, job->pool, model.sequence->ideal, k);
        sides[k] = (rg_exponent)found.recurrences[k].count - 1;
        rg_report(job->context, "eliminating", model.sequence->ideal->size, (size_t)k + 1);
    }
    rg_require_room(job->pool, rg_box_volume(sides, n) * BYTES_PER_TERM(n), NULL, "the numerator");
    rg_values terms = rg_recurrent_box(job->pool, model.sequence, sides);
    rg_monomials box = {0};
    for (; box.count < terms.count; rg_box_next(index, sides, n)) {
        rg_monomials_push(job->pool, &box, index, n);
    }
    found.grid = rg_grid_new(job->pool, &box, terms.values, n);
    return found;
}

/* x^order times `recurrence` at 1/x if `is_reversed`, else the recurrence itself. */
static rg_polynomial in_variable(rg_pool *pool, rg_values recurrence, int n, int variable,
                                 bool is_reversed) {
    rg_polynomial f = {0, RG_NEW(pool, rg_exponent, recurrence.count * (size_t)n),
                       rg_rationals_new(pool, recurrence.count)};
    for (size_t power = recurrence.count; power-- > 0;) {
        const fmpq *c = recurrence.values + (is_reversed ? recurrence.count - 1 - power : power);
        if (!fmpq_is_zero(c)) {
            rg_monomial_at(f.exponents, f.length, n)[variable] = (rg_exponent)power;
            fmpq_set(f.coefficients + f.length++, c);
        }
    }
    return f;
}

/* Whether the series has the terms that lie beyond a hole, where no line reaches. Those of the
 * numerator's box must be known. */
static bool reaches_stray_terms(const series_job *job, const rg_projection *found) {
    int n = job->dimension;
    rg_polynomial *basis = RG_NEW(job->pool, rg_polynomial, n);
    for (int k = 0; k < n; k++) {
        basis[k] = in_variable(job->pool, found->recurrences[k], n, k, false);
    }
    const rg_ideal *ideal =
        rg_ideal_new(job->context, job->pool, job->domain,
                     rg_ordering_new(job->pool, NULL, n, NULL), basis, (size_t)n);
    fmpq *initial = rg_rationals_new(job->pool, ideal->size);
    for (size_t i = 0; i < ideal->size; i++) {
        fmpq_set(initial + i, rg_source_term(job->source, rg_monoset_at(ideal->monomials, i)));
    }
    return rg_recurrent_conflict(rg_recurrent_new(job->context, job->pool, ideal, initial),
                                 job->source) == RG_ABSENT;
}

static bool has_stray_terms(const rg_projection *found) {
    return found->grid.solid_count < found->grid.indices->list.count;
}

static rg_projection project(const series_job *job) {
    if (rg_source_is_oracle(job->source)) {
        return rg_project_oracle(job->context, job->pool, job->domain, job->source);
    }
    rg_projection found = rg_project_known(job->context, job->pool, job->domain, job->source);
    if (found.has_box && has_stray_terms(&found) && !reaches_stray_terms(job, &found)) {
        found.verdict = RG_REFUTED;
    }
    return found;
}

static size_t find_recurrences(const series_job *job, rg_projection *found, size_t algorithm) {
    const rg_monomial origin = {0};
    bool is_table_first = algorithm == AUTO && !rg_source_is_oracle(job->source) &&
                          rg_source_has(job->source, origin);
    if (algorithm == PROJECTION || is_table_first) {
        *found = project(job);
        bool is_plain_list = job->dimension == 1 && !has_stray_terms(found);
        if (algorithm == PROJECTION || found->verdict == RG_CONFIRMED || is_plain_list) {
            return PROJECTION;
        }
    }
    rg_model model = rg_model_guess(job->context, job->pool, job->domain, job->source);
    if (is_table_first && (!model.sequence || (model.verdict != RG_CONFIRMED && found->has_box &&
                                               found->verdict != RG_REFUTED))) {
        return PROJECTION;
    }
    *found = model.sequence ? eliminate(job, model) : rg_project_nothing(job->pool, job->source);
    return ELIMINATION;
}

static void warn(rg_context *context, const rg_projection *found) {
    if (!found->has_box && has_stray_terms(found)) {
        rg_warn(context, "The series leaves out the terms beyond a hole in the table.");
    }
    if (found->verdict == RG_REFUTED) {
        rg_warn(context, "The series fails at a term beyond a hole in the table.");
    } else if (!found->is_complete) {
        rg_warn(context,
                "The terms determine no series with one denominator for each variable. Where no "
                "denominator was found it is given as 1, and the numerator only repeats the "
                "terms. Send more terms, or see /v1/guess and /v1/holonomic for other relations.");
    } else if (!found->has_box) {
        rg_warn(context, "The table lacks terms that the numerator needs, so it is cut short. Send "
                         "more terms, or use the algorithm elimination.");
    } else if (found->verdict != RG_CONFIRMED) {
        rg_warn(context, "Too few terms are left over to confirm the series: it may be a "
                         "coincidence. Send more terms.");
    }
}

static void series(rg_context *context, rg_pool *scratch, void *out, const void *in) {
    const rg_series_request *request = in;
    size_t algorithm = rg_algorithm_position(ALGORITHMS, request->algorithm);
    series_job job = {context, scratch, &request->domain,
                      rg_source_new(context, scratch, &request->terms), request->terms.dimension};
    rg_projection found = {0};
    algorithm = find_recurrences(&job, &found, algorithm);
    rg_series_result *result = out;
    *result = (rg_series_result){
        ALGORITHMS[algorithm].name,
        rg_grid_numerator(context, scratch, job.domain, &found.grid, found.recurrences),
        RG_NEW(context->pool, rg_polynomial, job.dimension), found.verdict};
    for (int k = 0; k < job.dimension; k++) {
        result->denominators[k] =
            in_variable(context->pool, found.recurrences[k], job.dimension, k, true);
    }
    warn(context, &found);
}

rg_status rg_series(rg_context *context, rg_series_result *result,
                    const rg_series_request *request) {
    return rg_context_run(context, series, result, request);
}
