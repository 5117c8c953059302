/* A row of the benchmark: an input, our run on it, and what that run is held against. Each row
 * runs in a process of its own, and fails with rg_fail. */
#ifndef TESTS_BENCH_BENCH_H
#define TESTS_BENCH_BENCH_H

#include <stdio.h>

#include "core/base/context.h"
#include "core/poly/upoly.h"

#define P16 65521u
#define P31 2147483647u
#define P60 1152921504606846883u

typedef struct {
    rg_pool *pool;
    rg_random random;
    rg_domain domain;
    const rg_field *field; /* NULL over Q. */
    size_t size;
    const char *algorithm;
    int threads;
    void *input;     /* What `prepare` made. */
    bool has_answer; /* See bench_agree. */
    uint64_t answer;
} bench_case;

/* Does the work once, checks the answer, and returns the seconds that count. */
typedef double bench_run(bench_case *c);

typedef struct {
    const char *name;
    bench_run *run;
    double speedup; /* We must be this many times as fast, */
    double ceiling; /* or take at most this many times as long. */
    bool is_ours;   /* So it is measured again with each instruction set. */
    size_t size;    /* Of an input of its own, or 0. */
    int threads;    /* Or 0 for the row's. */
} bench_baseline;

typedef struct {
    const char *name, *work;
    uint64_t prime; /* 0 for Q. */
    size_t size;
    void (*prepare)(bench_case *c);
    bench_run *run;
    bench_baseline baselines[2];
    const char *algorithm;
    int threads;
    double megabytes; /* The most that the process may hold during our run, or 0. */
} bench_row;

/* Each ends with a row that has no name. */
extern const bench_row BENCH_ORDER_ROWS[], BENCH_RATIONAL_ROWS[], BENCH_SIMPLEX_ROWS[],
    BENCH_LEX_ROWS[], BENCH_CHANGE_ORDER_ROWS[], BENCH_SYZYGY_ROWS[], BENCH_HOLONOMIC_ROWS[],
    BENCH_HTTP_ROWS[];

/* Measures a row and prints its lines of the table. */
void bench_measure(const bench_row *row);
void bench_print_heading(void);

/* ---- Checking answers ---- */

void bench_require(bool holds, const char *what);
/* Every answer given for one input must be the same, the planted one included. */
void bench_agree(bench_case *c, uint64_t answer);
/* Answers are compared by the sum of a hash of each term. `place` tells polynomials apart. */
uint64_t bench_hash_term(size_t place, const rg_exponent *monomial, int dimension,
                         uint64_t coefficient);
uint64_t bench_hash_polynomial(size_t place, const rg_polynomial *polynomial, int dimension);
uint64_t bench_hash_dense(const uint64_t *coefficients, size_t length);

/* ---- Running our library ---- */

rg_context *bench_context_new(const bench_case *c);
void bench_require_success(const rg_context *context, rg_status status);
/* Frees the context, and returns its compute time. */
double bench_context_finish(rg_context *context);
/* Guesses with the case's field and algorithm; the answer is the basis. */
double bench_guess(bench_case *c, rg_guess_request request);

/* ---- Inputs ---- */

uint64_t *bench_words(const bench_case *c, const rg_elt *vector, size_t length);
fmpq *bench_numbers(const bench_case *c, const rg_elt *vector, size_t length);
rg_upoly bench_random_upoly(bench_case *c, size_t length);

/* A sequence with a random recurrence of order c->size, which becomes the answer. */
typedef struct {
    size_t count;
    uint64_t *words;
    fmpq *numbers;
} bench_sequence;

void bench_prepare_sequence(bench_case *c);

/* ---- Other programs ---- */

/* Creates a file in the working directory. */
FILE *bench_create(const char *name);
/* Runs a fixed command line, and returns what it printed. */
char *bench_output_of(rg_pool *pool, const char *command);

#endif
