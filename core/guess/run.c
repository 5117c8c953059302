/* What an algorithm calls to hand over its relations, its progress and its steps. */
#include "core/guess/run.h"

/* A trace is for following a small run by eye. */
enum { MAX_TRACE_STEPS = 2000, MAX_TRACE_WORDS = 200000 };

struct rg_tracer {
    rg_pool *pool;
    rg_trace *trace;
    size_t words;
};

void rg_guess_emit(rg_guess_run *run, rg_found_list *list, rg_mpoly polynomial, rg_shift shift) {
    rg_mpoly_make_monic(run->field, &polynomial);
    list->relations = rg_reserve(run->pool, list->relations, list->count + 1, sizeof(rg_found));
    list->relations[list->count++] = (rg_found){polynomial, shift};
}

void rg_guess_report(const rg_guess_run *run, size_t staircase_size, size_t relations) {
    if (run->context) {
        rg_report(run->context, "guessing", staircase_size, relations);
    }
}

struct rg_tracer *rg_tracer_new(rg_pool *pool, rg_trace *trace, const rg_field *field) {
    *trace = (rg_trace){.prime = field->is_image ? field->prime : 0};
    struct rg_tracer *tracer = RG_NEW(pool, struct rg_tracer, 1);
    *tracer = (struct rg_tracer){pool, trace, 0};
    return tracer;
}

bool rg_is_tracing(const rg_guess_run *run) {
    return run->tracer && !run->tracer->trace->truncated;
}

static rg_step step_of(rg_pool *pool, const rg_guess_run *run, rg_event event) {
    int n = run->dimension;
    rg_step step = {.kind = event.kind};
    if (event.monomial) {
        step.monomial = rg_duplicate(pool, event.monomial, n, sizeof(rg_exponent));
    }
    if (event.shift) {
        step.shift = rg_duplicate(pool, event.shift, n, sizeof(rg_exponent));
    }
    if (event.polynomial) {
        rg_polynomial polynomial = rg_mpoly_export(pool, run->field, n, event.polynomial);
        step.polynomial = rg_duplicate(pool, &polynomial, 1, sizeof polynomial);
    }
    if (event.value) {
        fmpq *value = rg_rationals_new(pool, 1);
        rg_vec_export(run->field, value, event.value, 1);
        step.value = value;
    }
    if (event.staircase) {
        rg_shift staircase = rg_shift_of(pool, event.staircase, n);
        step.staircase = rg_duplicate(pool, &staircase.corners, 1, sizeof staircase.corners);
    }
    return step;
}

void rg_trace_event(const rg_guess_run *run, rg_event event) {
    if (!rg_is_tracing(run)) {
        return;
    }
    struct rg_tracer *tracer = run->tracer;
    rg_trace *trace = tracer->trace;
    size_t items = 1 + (event.polynomial ? event.polynomial->length : 0) +
                   (event.staircase ? event.staircase->count : 0);
    tracer->words += items * (run->dimension + (run->field->size + 7) / 8);
    trace->truncated = trace->count == MAX_TRACE_STEPS || tracer->words > MAX_TRACE_WORDS;
    if (!trace->truncated) {
        trace->steps = rg_reserve(tracer->pool, trace->steps, trace->count + 1, sizeof(rg_step));
        trace->steps[trace->count] = step_of(tracer->pool, run, event);
        trace->count++;
    }
}
