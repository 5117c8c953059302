#include "tests/bench/bench.h"

void bench_require(bool holds, const char *what) {
    if (!holds) {
        rg_fail(RG_INTERNAL_ERROR, NULL, "%s", what);
    }
}

void bench_agree(bench_case *c, uint64_t answer) {
    bench_require(!c->has_answer || c->answer == answer, "the answers differ");
    c->has_answer = true;
    c->answer = answer;
}

uint64_t bench_hash_term(size_t place, const rg_exponent *monomial, int dimension,
                         uint64_t coefficient) {
    rg_random mixer = {place};
    for (int i = 0; i < dimension; i++) {
        mixer.state = rg_random_word(&mixer) + monomial[i];
    }
    return (rg_random_word(&mixer) | 1) * coefficient;
}

uint64_t bench_hash_polynomial(size_t place, const rg_polynomial *polynomial, int dimension) {
    uint64_t hash = 0;
    for (size_t i = 0; i < polynomial->length; i++) {
        const fmpq *coefficient = polynomial->coefficients + i;
        bench_require(fmpz_is_one(fmpq_denref(coefficient)), "a coefficient is not an integer");
        hash += bench_hash_term(place, polynomial->exponents + i * (size_t)dimension, dimension,
                                fmpz_fdiv_ui(fmpq_numref(coefficient), P60));
    }
    return hash;
}

uint64_t bench_hash_dense(const uint64_t *coefficients, size_t length) {
    uint64_t hash = 0;
    for (rg_exponent i = 0; i < length; i++) {
        hash += bench_hash_term(0, &i, 1, coefficients[i]);
    }
    return hash;
}

rg_context *bench_context_new(const bench_case *c) {
    rg_context *context = rg_context_new(&(rg_settings){.threads = c->threads});
    bench_require(context != NULL, "there is no memory");
    return context;
}

void bench_require_success(const rg_context *context, rg_status status) {
    bench_require(status == RG_OK, rg_context_error(context)->message);
}

double bench_context_finish(rg_context *context) {
    double seconds = rg_context_stats(context)->compute_seconds;
    rg_context_free(context);
    return seconds;
}

double bench_guess(bench_case *c, rg_guess_request request) {
    rg_context *context = bench_context_new(c);
    request.domain = c->domain;
    request.algorithm = c->algorithm;
    rg_guess_result result;
    bench_require_success(context, rg_guess(context, &result, &request));
    uint64_t hash = 0;
    for (size_t i = 0; i < result.count; i++) {
        hash += bench_hash_polynomial(i, &result.basis[i].polynomial, request.terms.dimension);
    }
    bench_agree(c, hash);
    return bench_context_finish(context);
}

uint64_t *bench_words(const bench_case *c, const rg_elt *vector, size_t length) {
    uint64_t *words = RG_NEW(c->pool, uint64_t, length);
    for (size_t i = 0; i < length; i++) {
        rg_set(c->field, (rg_elt *)(words + i), rg_at(c->field, vector, i));
    }
    return words;
}

fmpq *bench_numbers(const bench_case *c, const rg_elt *vector, size_t length) {
    fmpq *numbers = rg_rationals_new(c->pool, length);
    rg_vec_export(c->field, numbers, vector, length);
    return numbers;
}

rg_upoly bench_random_upoly(bench_case *c, size_t length) {
    rg_upoly a = {rg_vec_new(c->pool, c->field, length), length};
    rg_vec_random(c->field, a.coefficients, length, &c->random);
    return a;
}

FILE *bench_create(const char *name) {
    FILE *file = fopen(name, "w");
    bench_require(file != NULL, "a file cannot be created in the working directory");
    return file;
}

char *bench_output_of(rg_pool *pool, const char *command) {
    enum { BLOCK = 1 << 16 };
    FILE *pipe = popen(command, "r");
    bench_require(pipe != NULL, "a program cannot be started");
    char *text = NULL;
    size_t length = 0;
    for (size_t got = 1; got > 0; length += got) {
        text = rg_reserve(pool, text, length + BLOCK + 1, 1);
        got = fread(text + length, 1, BLOCK, pipe);
    }
    bench_require(pclose(pipe) == 0, rg_format(pool, "`%s` failed: %s", command, text));
    return text;
}
