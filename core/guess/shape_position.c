/* An ideal in shape position, from Berthomieu, Boyer and Faugere, JNCF 2015. With z the smallest
 * variable of LEX, its basis is h(z) and one x - f(z) for each other variable x.
 *
 * Berlekamp-Massey on the terms [z^j] gives h. The Hankel system for f says that the generating
 * series of [x * z^j] is f times that of [z^j], up to a polynomial. Both are fractions over h, so f
 * is the quotient of their numerators modulo h, and all of this is quasi-linear.
 *
 * If h has the stated size of the staircase as its degree, the ideal is in shape position. If not,
 * that is only a guess, so the relations are tried on the other lines along z. */
#include "core/guess/named.h"
#include "core/guess/support/change.h"
#include "core/guess/support/extent.h"
#include "core/poly/upoly.h"

#define SIZE_POINTER "/options/staircase_size"

/* An oracle is read so far that each relation has the spare shifts that confirm it. */
static uint64_t degree_to_confirm(const rg_guess_job *job, uint64_t size) {
    int n = job->order->dimension;
    double wanted = (double)size + (double)rg_confirmation_margin(job->domain);
    for (uint64_t shift_degree = size;; shift_degree++) {
        double shifts = 1;
        for (int k = 1; k <= n; k++) {
            shifts = shifts * ((double)shift_degree + k) / k;
        }
        if (shifts >= wanted) {
            return size + shift_degree;
        }
    }
}

static void change_variables(rg_guess_job *job) {
    const rg_guess_options *options = job->options;
    uint64_t degree = options->has_staircase_size ? rg_max(2 * options->staircase_size, 1) - 1
                                                  : rg_extent_degree_held(job);
    uint64_t checked = degree;
    if (!rg_source_is_oracle(job->source)) {
        checked = rg_max(degree, rg_extent_degree_held(job));
    } else if (!options->skip_verify) {
        checked = degree_to_confirm(job, options->staircase_size);
    }
    rg_change_variables(job, degree, checked);
}

void rg_shape_position_prepare(rg_guess_job *job) {
    const rg_guess_options *options = job->options;
    int n = job->order->dimension, z = job->order->ranking[n - 1];
    size_t size = options->has_staircase_size ? options->staircase_size : 0;
    if (!options->has_staircase_size) {
        rg_require_table(job, SIZE_POINTER);
    }
    if (size > RG_MAX_EXPONENT / 4) {
        rg_fail(RG_LIMIT_EXCEEDED, SIZE_POINTER, "staircase_size may be %u at most",
                RG_MAX_EXPONENT / 4);
    }
    if (options->change_variables || options->change_matrix) {
        change_variables(job);
    }
    rg_require_budget(job, (n + 1.0) * (double)size, SIZE_POINTER);
    rg_monomials *terms = RG_NEW(job->pool, rg_monomials, 1);
    for (int x = 0; x < n; x++) {
        rg_monomial index = {0};
        index[x] = x != z;
        for (size_t length = x == z ? rg_max(2 * size, 1) : size; index[z] < length; index[z]++) {
            rg_require_term(job, index, SIZE_POINTER);
            rg_monomials_push(job->pool, terms, index, n);
        }
    }
    job->plan = terms;
}

typedef struct {
    rg_guess_run *run;
    int z;
    size_t degree;
    rg_upoly *polynomials; /* For z it is h, and for each other variable its f. */
    rg_monoset **tested;   /* For each relation, the ends of the lines of shifts where it holds. */
} state;

_Noreturn static void fail_for_shape(const state *s, const char *cause) {
    const rg_guess_options *options = s->run->options;
    bool is_changed = options->change_variables || options->change_matrix;
    rg_fail(RG_NOT_SHAPE_POSITION, NULL, "the ideal is not in shape position: %s; %s, or use auto",
            cause,
            is_changed ? "try another matrix or seed (a small field or a multiple point may allow "
                         "none)"
                       : "set options.change_variables");
}

/* The terms from `start` along z, `most` of them or as many as the table has. */
static rg_upoly read_line(rg_pool *pool, const state *s, const rg_exponent *start, size_t most) {
    const rg_guess_run *run = s->run;
    rg_monomial index;
    rg_monomial_set(index, start, run->dimension);
    while (index[s->z] < most && rg_source_has(run->source, index)) {
        index[s->z]++;
    }
    rg_upoly line = {rg_vec_new(pool, run->field, index[s->z]), index[s->z]};
    rg_sequence_line(run->sequence, line.coefficients, start, s->z, line.length);
    return line;
}

static rg_upoly reversed(rg_pool *pool, const rg_field *field, rg_upoly a, size_t length) {
    rg_upoly result = {rg_vec_new(pool, field, length), length};
    size_t count = rg_min(a.length, length);
    rg_vec_reverse(field, rg_at(field, result.coefficients, length - count), a.coefficients, count);
    return result;
}

/* N, where the sum of line[j] / z^(j+1) is N / h. */
static rg_upoly numerator(const state *s, rg_upoly line) {
    const rg_guess_run *run = s->run;
    rg_upoly result = {rg_vec_new(run->pool, run->field, s->degree), s->degree};
    rg_upoly_mul_range(run->field, result.coefficients, s->polynomials[s->z],
                       reversed(run->pool, run->field, line, s->degree), s->degree, s->degree);
    return rg_upoly_trimmed(run->field, result);
}

static rg_mpoly relation(rg_pool *pool, const state *s, int x) {
    const rg_guess_run *run = s->run;
    int n = run->dimension;
    rg_upoly f = s->polynomials[x];
    rg_mpoly terms = rg_mpoly_from_dense(pool, run->field, n, s->z, f.coefficients, f.length);
    if (x == s->z) {
        return terms;
    }
    rg_monomial lead = {0};
    lead[x] = 1;
    rg_vec_neg(run->field, terms.coefficients, terms.coefficients, terms.length);
    return rg_mpoly_from_tail(pool, rg_guess_ring(run), lead, terms.exponents, terms.coefficients,
                              terms.length);
}

/* Records that x's relation holds at `count` shifts along z from `start`. */
static void vouch(state *s, int x, const rg_exponent *start, size_t count) {
    const rg_guess_run *run = s->run;
    if (count == 0) {
        return;
    }
    rg_monomial end;
    rg_monomial_set(end, start, run->dimension);
    end[s->z] = (rg_exponent)count - 1;
    rg_monoset_add(s->tested[x], end);
    if (rg_is_tracing(run)) {
        rg_mpoly g = relation(run->pool, s, x);
        rg_trace_event(run, (rg_event){"test", g.exponents, end, &g, NULL, NULL});
    }
}

/* Tries x's relation on the line of shifts from `start`, which `line` holds. */
static void try_line(rg_pool *scratch, state *s, int x, const rg_exponent *start, rg_upoly line,
                     size_t most) {
    const rg_guess_run *run = s->run;
    size_t width = s->degree + (x == s->z);
    size_t count = line.length + 1 - rg_min(line.length + 1, width);
    rg_monomial index;
    rg_monomial_set(index, start, run->dimension);
    index[x] += x != s->z;
    rg_upoly above = x == s->z ? (rg_upoly){0} : read_line(scratch, s, index, rg_min(most, count));
    count = x == s->z ? count : above.length;
    rg_elt *values = rg_vec_new(scratch, run->field, count);
    rg_upoly_mul_range(run->field, values, line,
                       reversed(scratch, run->field, s->polynomials[x], width), width - 1, count);
    rg_vec_sub(run->field, values, values, above.coefficients, above.length);
    size_t failure = rg_vec_first_nonzero(run->field, values, count);
    if (failure < count) {
        index[x] = start[x];
        index[s->z] = (rg_exponent)failure;
        fail_for_shape(s, rg_format(scratch,
                                    "the relations that the first terms give, of degree %zu in "
                                    "the smallest variable, fail at the shift %s",
                                    s->degree, rg_monomial_text(scratch, index, run->dimension)));
    }
    vouch(s, x, start, count);
}

/* Where the lines along z start: all of a table's; for an oracle, 1 and the other variables. It is
 * then asked for the terms at the products of two of these. */
static rg_monomials line_starts(const state *s) {
    const rg_guess_run *run = s->run;
    int n = run->dimension;
    const rg_monomials *known =
        rg_source_is_oracle(run->source) ? run->plan : rg_source_known(run->source);
    rg_monomials starts = {0}, wanted = {0};
    for (size_t i = 0; i < known->count; i++) {
        const rg_exponent *index = rg_monomial_at(known->exponents, i, n);
        if (index[s->z] == 0) {
            rg_monomials_push(run->pool, &starts, index, n);
        }
    }
    bool has_products = rg_source_is_oracle(run->source) && s->degree > 0;
    for (size_t i = 0; has_products && i < starts.count * starts.count; i++) {
        rg_monomial index;
        rg_monomial_mul(index, rg_monomial_at(starts.exponents, i / starts.count, n),
                        rg_monomial_at(starts.exponents, i % starts.count, n), n);
        for (; index[s->z] + s->degree <= run->options->staircase_size; index[s->z]++) {
            rg_monomials_push(run->pool, &wanted, index, n);
        }
    }
    rg_source_fetch(run->source, &wanted);
    return starts;
}

static void try_other_lines(state *s) {
    const rg_guess_run *run = s->run;
    int n = run->dimension;
    size_t most = rg_source_is_oracle(run->source) ? run->options->staircase_size : SIZE_MAX;
    rg_monomials starts = line_starts(s);
    for (size_t i = 0; i < starts.count; i++) {
        const rg_exponent *start = rg_monomial_at(starts.exponents, i, n);
        bool is_first = rg_monomial_degree(start, n) == 0;
        rg_pool *scratch = rg_pool_new(run->pool);
        rg_upoly line = read_line(scratch, s, start, is_first && most < SIZE_MAX ? 2 * most : most);
        for (int x = 0; x < n; x++) {
            if (x == s->z || s->degree > 0) {
                try_line(scratch, s, x, start, line, most);
            }
        }
        rg_pool_free(scratch);
    }
}

static void solve_hankel_systems(state *s, rg_upoly first_line) {
    const rg_guess_run *run = s->run;
    rg_upoly h = s->polynomials[s->z], inverse;
    if (!rg_upoly_invmod(run->pool, run->field, &inverse, numerator(s, first_line), h)) {
        rg_fail(RG_INTERNAL_ERROR, NULL, "a minimal polynomial shares a factor with its numerator");
    }
    const rg_modulus *modulus = rg_modulus_new(run->pool, run->field, h);
    for (int x = 0; x < run->dimension; x++) {
        rg_monomial start = {0};
        start[x] = 1;
        if (x == s->z) {
            continue;
        }
        rg_upoly line = {rg_vec_new(run->pool, run->field, s->degree), s->degree};
        rg_sequence_line(run->sequence, line.coefficients, start, s->z, line.length);
        s->polynomials[x] = rg_upoly_mulmod(run->pool, modulus, numerator(s, line), inverse);
        start[x] = 0;
        vouch(s, x, start, rg_min(s->degree, first_line.length + 1 - s->degree));
    }
}

static rg_shift shift_of(const state *s, int x) {
    const rg_guess_run *run = s->run;
    rg_pool *scratch = rg_pool_new(run->pool);
    rg_monoset *shifts = rg_monoset_new(scratch, run->dimension);
    for (size_t i = 0; i < s->tested[x]->list.count; i++) {
        rg_monomial shift;
        rg_monomial_set(shift, rg_monoset_at(s->tested[x], i), run->dimension);
        do {
            rg_monoset_add(shifts, shift);
        } while (shift[s->z]-- > 0);
    }
    rg_shift shift = rg_shift_of(run->pool, &s->tested[x]->list, run->dimension);
    shift.count = shifts->list.count;
    rg_pool_free(scratch);
    return shift;
}

void rg_shape_position(rg_guess_run *run) {
    const rg_guess_options *options = run->options;
    int n = run->dimension;
    state s = {.run = run,
               .z = run->order->ranking[n - 1],
               .polynomials = RG_NEW(run->pool, rg_upoly, n),
               .tested = RG_NEW(run->pool, rg_monoset *, n)};
    for (int x = 0; x < n; x++) {
        s.tested[x] = rg_monoset_new(run->pool, n);
    }
    rg_source_fetch(run->source, run->plan);
    rg_monomial power = {0};
    size_t most = options->has_staircase_size ? rg_max(2 * options->staircase_size, 1) : SIZE_MAX;
    rg_upoly line = read_line(run->pool, &s, power, most);
    s.polynomials[s.z] =
        rg_minimal_polynomial(run->pool, run->field, line.coefficients, line.length);
    s.degree = s.polynomials[s.z].length - 1;
    if (options->has_staircase_size && s.degree > options->staircase_size) {
        rg_fail(RG_NOT_SHAPE_POSITION, SIZE_POINTER,
                "the terms along the smallest variable alone take a staircase of %zu or more; "
                "raise staircase_size, or use auto",
                s.degree);
    }
    vouch(&s, s.z, power, line.length - s.degree);
    for (; power[s.z] < s.degree; power[s.z]++) {
        rg_monomials_push(run->pool, &run->staircase, power, n);
    }
    rg_trace_event(run, (rg_event){.kind = "staircase", .staircase = &run->staircase});
    rg_guess_report(run, s.degree, 1);
    if (s.degree > 0 && n > 1) {
        solve_hankel_systems(&s, line);
    }
    if (n > 1 && (!options->has_staircase_size || s.degree < options->staircase_size)) {
        try_other_lines(&s);
    }
    for (int rank = n; rank-- > (s.degree > 0 ? 0 : n - 1);) {
        int x = run->order->ranking[rank];
        rg_guess_conclude(run, relation(run->pool, &s, x), shift_of(&s, x));
    }
}
