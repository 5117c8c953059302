/* The driver: runs a method in each field that the domain calls for, and has the outcome judged. */
#include "core/guess/guess.h"

#include "core/guess/run.h"
#include "core/guess/verdict/verdict.h"

typedef struct {
    rg_guess_job job;
    const rg_guess_method *method;
    bool is_auto;
    rg_guess_result *result;
    uint64_t terms_needed; /* By the relations that were given up. */
} driver;

static void sort_relations(const rg_guess_run *run, rg_found_list *list) {
    rg_monomials leads = {0};
    for (size_t i = 0; i < list->count; i++) {
        rg_monomials_push(run->pool, &leads, list->relations[i].polynomial.exponents,
                          run->dimension);
    }
    const uint32_t *rank = rg_monomials_rank(run->pool, run->order, &leads);
    rg_found *sorted = RG_NEW(run->pool, rg_found, list->count);
    for (size_t i = 0; i < list->count; i++) {
        sorted[i] = list->relations[rank[i]];
    }
    list->relations = sorted;
}

static void hand_over(const driver *d, rg_guess_run *run, rg_image *image) {
    size_t count = run->basis.count;
    sort_relations(run, &run->basis);
    sort_relations(run, &run->border_basis);
    rg_monomials_sort(run->pool, run->order, &run->staircase);
    image->count = count + run->border_basis.count;
    image->polynomials = RG_NEW(run->pool, rg_mpoly, image->count);
    for (size_t i = 0; i < image->count; i++) {
        image->polynomials[i] = i < count ? run->basis.relations[i].polynomial
                                          : run->border_basis.relations[i - count].polynomial;
    }
    if (!run->options->skip_reduce && !d->is_auto) { /* The tails of `auto` come reduced. */
        rg_mpoly_interreduce(run->pool, rg_guess_ring(run), image->polynomials, count);
    }
    for (size_t i = 0; i < count; i++) {
        run->basis.relations[i].polynomial = image->polynomials[i];
    }
    image->rank = run->staircase.count;
    image->detail = run;
}

static void run_method(void *state, rg_image *image) {
    const driver *d = state;
    const rg_guess_job *job = &d->job;
    rg_guess_run *run = RG_NEW(image->pool, rg_guess_run, 1);
    *run = (rg_guess_run){.context = image->is_first ? job->context : NULL,
                          .pool = image->pool,
                          .field = image->field,
                          .order = job->order,
                          .dimension = job->order->dimension,
                          .source = job->source,
                          .sequence = rg_sequence_new(image->pool, job->source, image->field),
                          .options = job->options,
                          .random = &image->random,
                          .plan = job->plan};
    if (image->is_first && job->options->trace) {
        run->tracer = rg_tracer_new(job->context->pool, &d->result->trace, image->field);
    }
    rg_guess_report(run, 0, 0);
    d->method->run(run);
    rg_guess_report(run, run->staircase.count, run->basis.count);
    hand_over(d, run, image);
}

/* Whether a relation that fails over Q holds at that shift modulo the run's prime. The run then
 * never saw the failure, so its prime was unlucky. */
static bool hides_a_failure(const rg_guess_run *run, const rg_relation *relation,
                            const rg_mpoly *image) {
    if (!relation->fails_at) {
        return false;
    }
    rg_elt *terms = rg_vec_new(run->pool, run->field, image->length);
    rg_sequence_gather(run->sequence, terms, relation->fails_at, image->exponents, image->length);
    rg_vec_dot(run->field, terms, terms, image->coefficients, image->length);
    return rg_is_zero(run->field, terms);
}

typedef struct {
    const driver *d;
    const rg_lifted *candidate;
    bool is_sound;
} inspection;

static void look_for_hidden_failures(void *argument) {
    inspection *in = argument;
    const rg_guess_run *run = in->candidate->image->detail;
    bool hides = false;
    for (size_t i = 0, kept = 0; i < run->basis.count && !hides; i++) {
        hides =
            !in->candidate->is_missing[i] && hides_a_failure(run, &in->d->result->basis[kept++],
                                                             &run->basis.relations[i].polynomial);
    }
    in->is_sound = !hides;
}

/* The exact check of a reconstruction is the verdict itself. */
static bool check_candidate(void *state, const rg_lifted *candidate) {
    const driver *d = state;
    rg_give_verdict(&d->job, d->result, candidate, d->is_auto);
    inspection in = {d, candidate, false};
    rg_error error; /* A term that came for the verdict may have no image modulo this prime. */
    rg_status status = rg_try(look_for_hidden_failures, &in, &error);
    if (status != RG_OK && status != RG_UNLUCKY_PRIME) {
        rg_rethrow(&error);
    }
    return in.is_sound;
}

static bool is_unconfirmed(void *state, const rg_image *image, size_t position) {
    driver *d = state;
    rg_judgement judgement =
        rg_judge_in_image(&d->job, image->detail, &image->polynomials[position]);
    if (judgement.verdict == RG_CONFIRMED) {
        return false;
    }
    d->terms_needed = rg_max(d->terms_needed, judgement.terms_needed);
    return true;
}

/* The verdict was given on the candidate, whose polynomials have since moved. */
static void adopt_polynomials(const driver *d, const rg_lifted *lifted) {
    rg_guess_result *result = d->result;
    size_t kept = 0, basis_count = lifted->count - result->border_count;
    for (size_t i = 0; i < lifted->count; i++) {
        if (i >= basis_count) {
            result->border_basis[i - basis_count].polynomial = lifted->polynomials[i];
        } else if (!lifted->is_missing[i]) {
            result->basis[kept++].polynomial = lifted->polynomials[i];
        }
    }
    if (kept < basis_count) {
        result->terms_needed = rg_max(result->terms_needed, d->terms_needed);
        rg_warn(d->job.context,
                "%zu unconfirmed relation%s with coefficients of over %d bits %s left out; set "
                "options.lift_all to compute %s",
                basis_count - kept, basis_count - kept == 1 ? "" : "s", RG_LIFT_LARGE_BITS,
                basis_count - kept == 1 ? "was" : "were", basis_count - kept == 1 ? "it" : "them");
    }
}

static void guess_once(driver *d) {
    const rg_guess_job *job = &d->job;
    bool is_table = !rg_source_is_oracle(job->source);
    bool may_give_up = d->is_auto && is_table && !job->options->lift_all;
    rg_lift_task task = {.state = d,
                         .dimension = job->order->dimension,
                         .run = run_method,
                         .check = check_candidate,
                         .may_give_up = may_give_up ? is_unconfirmed : NULL,
                         .is_reentrant = is_table};
    rg_pool *scratch = rg_pool_new(job->pool);
    rg_lifted lifted = rg_lift(job->context, scratch, job->domain, &task);
    if (rg_domain_is_rational(job->domain)) {
        adopt_polynomials(d, &lifted);
    } else {
        rg_give_verdict(job, d->result, &lifted, d->is_auto);
    }
    const rg_guess_run *run = lifted.image->detail;
    job->context->stats.relation_tests += run->relation_tests;
    job->context->stats.skipped_tests += run->skipped_tests;
    rg_pool_free(scratch);
}

static const fmpq *initial_terms(const rg_guess_job *job, const rg_monomials *staircase) {
    fmpq *terms = rg_rationals_new(job->context->pool, staircase->count);
    for (size_t i = 0; i < staircase->count; i++) {
        size_t position = rg_source_find(
            job->source, rg_monomial_at(staircase->exponents, i, job->order->dimension));
        if (position == RG_ABSENT) {
            return NULL;
        }
        fmpq_set(terms + i, rg_source_values(job->source) + position);
    }
    return terms;
}

static void describe_terms(const driver *d, const rg_source *given) {
    const rg_guess_job *job = &d->job;
    rg_context *context = job->context;
    double *clock = rg_clock_switch(context, &context->stats.verify_seconds);
    rg_monomials read = rg_source_queried(job->pool, given);
    d->result->terms_read = rg_shift_of(context->pool, &read, job->order->dimension).corners;
    d->result->initial_terms = initial_terms(job, &d->result->staircase);
    rg_release(read.exponents);
    rg_clock_switch(context, clock);
}

void rg_guess_from(rg_context *context, rg_pool *scratch, rg_guess_result *result,
                   const rg_guess_request *request, rg_source *source) {
    const rg_guess_options *options = &request->options;
    const rg_ordering *order =
        rg_ordering_new(scratch, &request->order, rg_source_dimension(source), "/order");
    driver d = {.job = {context, scratch, &request->domain, order, options, source, NULL, NULL},
                .method = rg_guess_method_find(request->algorithm, order, options),
                .result = result};
    d.is_auto = d.method->run == rg_guess_auto;
    *result = (rg_guess_result){.algorithm = d.method->info.name};
    if (d.method->prepare) {
        d.method->prepare(&d.job);
    }
    /* `auto` heeds every term at hand, so a shift that refutes it is a new row in its next pass. */
    size_t known;
    do {
        known = rg_source_known(source)->count;
        guess_once(&d);
    } while (d.is_auto && result->verdict == RG_REFUTED && rg_source_known(source)->count > known);
    if (d.is_auto && options->has_staircase_size &&
        result->staircase.count > options->staircase_size) {
        rg_warn(context, "the staircase has %zu monomials, so staircase_size is no upper bound",
                result->staircase.count);
    }
    result->change_of_variables = d.job.change_of_variables;
    describe_terms(&d, source);
}

static void guess_task(rg_context *context, rg_pool *scratch, void *result, const void *argument) {
    const rg_guess_request *request = argument;
    rg_guess_from(context, scratch, result, request,
                  rg_source_new(context, scratch, &request->terms));
}

rg_status rg_guess(rg_context *context, rg_guess_result *result, const rg_guess_request *request) {
    return rg_context_run(context, guess_task, result, request);
}
