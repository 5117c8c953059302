/* librelguess: the linear recurrence relations of sequences in one or many dimensions.
 *
 * Every task is one call: it takes a context and a request, and fills a result. A request is plain
 * data that the caller owns; a field left at zero takes its default, so designated initializers
 * keep compiling when a later release adds fields. Everything that a result points to belongs to
 * the context and lasts until rg_context_free. A context serves one thread at a time.
 *
 * A number is a FLINT rational. Over GF(p) any fraction whose denominator p does not divide may
 * come in, and 0..p-1 goes out. An element of GF(p^k) is the integer in 0..p^k-1 whose base-p
 * digits are its coefficients.
 *
 * The library reports errors by status and never prints. GMP and FLINT end the process if their
 * own memory runs out. */
#ifndef RELGUESS_H
#define RELGUESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <gmp.h>

#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpz.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

#define RG_VERSION "1.0.0"

/* ---- Errors, statistics and the context ---- */

typedef enum {
    RG_OK,
    RG_MALFORMED_REQUEST,
    RG_INVALID_REQUEST,
    RG_NOT_FOUND,
    RG_NOT_ENOUGH_TERMS,
    RG_LIMIT_EXCEEDED,
    RG_TIME_LIMIT,
    RG_MEMORY_LIMIT,
    RG_ORACLE_FORBIDDEN,
    RG_ORACLE_FAILED,
    RG_STAIRCASE_NOT_REACHED,
    RG_NOT_A_GROEBNER_BASIS,
    RG_NOT_ZERO_DIMENSIONAL,
    RG_NOT_GORENSTEIN,
    RG_NOT_SHAPE_POSITION,
    RG_NOT_SPLIT,
    RG_UNLUCKY_PRIME, /* Handled inside the library: no call returns it. */
    RG_INTERNAL_ERROR,
} rg_status;

typedef struct {
    rg_status status;
    char message[768]; /* The cause, and what to change. */
    char pointer[256]; /* The part of the request at fault, as in "/options/stop"; or empty. */
} rg_error;

typedef struct {
    uint64_t additions, multiplications, inversions;
} rg_operations;

/* Measured, and summed over the calls made with one context. */
typedef struct {
    uint64_t queries;              /* Distinct terms that the algorithm read. */
    uint64_t verification_queries; /* Further distinct terms that only the verdict read. */
    rg_operations operations;      /* By the algorithm; over Q, summed over the primes. */
    uint64_t primes;
    uint64_t relation_tests, skipped_tests; /* For the BMS family; over Q, those of one run. */
    double compute_seconds, verify_seconds, oracle_seconds;
} rg_stats;

typedef struct {
    const char *phase;
    uint64_t staircase_size, relations, queries;
} rg_progress;

typedef struct {
    uint64_t seed;       /* Every random choice follows from it. */
    int threads;         /* Default 1. */
    size_t memory_limit; /* Bytes. Work that is known to need more is refused. Default 2 GiB. */
    /* Called on the caller's thread, some ten times a second at most. May be NULL. */
    void (*on_progress)(void *user, const rg_progress *progress);
    void *user;
} rg_settings;

typedef struct rg_context rg_context;

/* `settings` may be NULL. Returns NULL if there is no memory. */
rg_context *rg_context_new(const rg_settings *settings);
void rg_context_free(rg_context *context);
/* Why the last call failed. */
const rg_error *rg_context_error(const rg_context *context);
const rg_stats *rg_context_stats(const rg_context *context);
/* The warnings so far, in order; NULL past the last. */
const char *rg_context_warning(const rg_context *context, size_t position);

/* ---- Fields, monomials, polynomials and sequences ---- */

/* Q when all zero, GF(p) with `characteristic` alone, GF(p^k) with all three. */
typedef struct {
    const fmpz *characteristic;
    int degree;
    const fmpz *modulus; /* degree + 1 coefficients, constant first; monic and irreducible. */
} rg_domain;

/* Checks that `domain` is a field, and fills in a missing modulus: the Conway polynomial where one
 * is known, otherwise a fixed irreducible one, with a warning. Tasks take checked domains. */
rg_status rg_domain_check(rg_context *context, rg_domain *domain);

/* A monomial is an array of `dimension` exponents. */
typedef uint32_t rg_exponent;
#define RG_MAX_DIMENSION 256
#define RG_MAX_EXPONENT 0x3fffffffu /* A product of four monomials does not overflow. */

/* `count` monomials, one after another. */
typedef struct {
    size_t count;
    rg_exponent *exponents;
} rg_monomials;

typedef enum { RG_DRL, RG_DEGLEX, RG_LEX, RG_WEIGHTED } rg_order_kind;

typedef struct {
    rg_order_kind kind;
    const int *ranking;      /* The variables from largest to smallest; NULL for 0, 1, 2... */
    const uint32_t *weights; /* RG_WEIGHTED: each variable's weight, 1..2^20. DRL breaks ties. */
} rg_order;

/* Distinct monomials with non-zero coefficients. Results have the largest term first; requests
 * may have any order. */
typedef struct {
    size_t length;
    rg_exponent *exponents;
    fmpq *coefficients;
} rg_polynomial;

/* Computes terms on demand. Each term is asked for at most once in a call. */
typedef struct {
    /* Sets values[i] to the term at the i-th index. On failure, fills `error` and returns false. */
    bool (*fetch)(void *user, fmpq *values, const rg_monomials *indices, rg_error *error);
    void *user;
    uint64_t max_queries; /* Default 1,000,000. */
} rg_oracle;

/* A table of known terms, at distinct indices that count from the first term; or an oracle. */
typedef struct {
    int dimension;
    rg_monomials indices; /* In one dimension, `exponents` may be NULL for 0, 1, 2... */
    const fmpq *values;
    const rg_oracle *oracle;
} rg_terms;

typedef enum { RG_UNCONFIRMED, RG_CONFIRMED, RG_PARTIAL, RG_REFUTED } rg_verdict;

/* The options of a guess, as the bits of rg_algorithm.options. */
enum {
    RG_OPTION_STOP = 1 << 0,
    RG_OPTION_ROWS = 1 << 1,
    RG_OPTION_DEGREE = 1 << 2,
    RG_OPTION_CLOSE = 1 << 3,
    RG_OPTION_STAIRCASE_SIZE = 1 << 4,
    RG_OPTION_CHECK_EARLY = 1 << 5,
    RG_OPTION_CHANGE_VARIABLES = 1 << 6,
};

/* A row of the table that dispatches a task. */
typedef struct {
    const char *name;
    const char *summary;
    const char *choose_when;
    unsigned options; /* Those it takes beyond the ones that every algorithm takes. */
    unsigned orders;  /* Bit k: it takes rg_order_kind k in two or more dimensions. */
} rg_algorithm;

/* Each returns the task's algorithms in turn, then NULL. The first is "auto". */
const rg_algorithm *rg_guess_algorithm(size_t position);
const rg_algorithm *rg_series_algorithm(size_t position);
const rg_algorithm *rg_change_order_algorithm(size_t position);
const rg_algorithm *rg_syzygies_algorithm(size_t position);

/* ---- The relations of a sequence ---- */

typedef struct {
    const rg_exponent *stop, *rows; /* Monomials, or NULL. */
    bool has_degree, has_staircase_size;
    uint32_t degree;
    size_t staircase_size;
    bool close, check_early;
    bool change_variables;
    const fmpq *change_matrix; /* dimension^2 numbers by rows; NULL to draw them. */
    bool skip_reduce;          /* Leaves the basis as the algorithm made it. */
    bool skip_verify;          /* The verdict asks an oracle for no further term. */
    bool lift_all;             /* Over Q, `auto` keeps unconfirmed relations of any size. */
    bool trace;
} rg_guess_options;

typedef struct {
    rg_domain domain;
    rg_terms terms;
    rg_order order;
    const char *algorithm; /* NULL for "auto". */
    rg_guess_options options;
} rg_guess_request;

/* A set of monomials: `count` of them, of which `corners` are the maximal ones for divisibility. */
typedef struct {
    uint64_t count;
    rg_monomials corners;
} rg_shift;

typedef struct {
    rg_polynomial polynomial; /* Monic. */
    rg_shift shift;           /* Where the algorithm vouches for it. */
    rg_verdict verdict;
    int64_t spare;
    const rg_exponent *fails_at; /* The least failing shift if it is refuted, else NULL. */
} rg_relation;

/* A step of a run. Over Q the steps are those of the run modulo rg_trace.prime. */
typedef struct {
    const char *kind; /* "test", "skip", "fail", "update", "divide", "staircase" or "relation". */
    const rg_exponent *monomial; /* The monomial in hand. Each pointer may be NULL. */
    const rg_exponent *shift;
    const rg_polynomial *polynomial;
    const fmpq *value;
    const rg_monomials *staircase; /* Its corners, after a change. */
} rg_step;

typedef struct {
    size_t count;
    rg_step *steps;
    bool truncated;
    uint64_t prime; /* 0 over a finite field. */
} rg_trace;

typedef struct {
    const char *algorithm; /* The one that ran. */
    size_t count;
    rg_relation *basis;     /* In increasing order. */
    rg_monomials staircase; /* In increasing order. */
    bool closed;
    rg_verdict verdict;
    const fmpq *initial_terms; /* The term at each staircase monomial; NULL if one is unknown. */
    rg_monomials terms_read;   /* The corners of the terms that the algorithm read. */
    uint64_t terms_needed;     /* Unless confirmed: more terms that confirming takes, at least. */
    size_t border_count;
    rg_relation *border_basis;       /* From "border-basis" only. */
    const fmpq *change_of_variables; /* The matrix, if one was applied. */
    rg_trace trace;
} rg_guess_result;

rg_status rg_guess(rg_context *context, rg_guess_result *result, const rg_guess_request *request);

/* ---- Putting relations to work ---- */

typedef struct {
    rg_domain domain;
    rg_order order;
    size_t basis_count;
    const rg_polynomial *basis; /* A zero-dimensional Groebner basis. */
    rg_terms terms;             /* A table that holds the staircase's terms. */
    size_t index_count;
    const fmpz *indices;    /* index_count * dimension of them, counted from the first term. */
    const rg_exponent *box; /* Or side lengths: every term of the box, the last index fastest. */
    const int64_t *offset;  /* The first term's index, for messages; NULL for 0. */
    size_t max_digits;      /* Over Q, a longer term is refused. Default 1,000,000. */
} rg_extend_request;

typedef struct {
    size_t count;
    fmpq *values;
} rg_values;

rg_status rg_extend(rg_context *context, rg_values *result, const rg_extend_request *request);

typedef struct {
    rg_domain domain;
    rg_terms terms;
    const char *algorithm;
} rg_series_request;

typedef struct {
    const char *algorithm;
    rg_polynomial numerator;
    rg_polynomial *denominators; /* One for each variable, least, with constant term 1. */
    rg_verdict verdict;
} rg_series_result;

/* The rational generating function. Its polynomials are in DRL order. */
rg_status rg_series(rg_context *context, rg_series_result *result,
                    const rg_series_request *request);

typedef struct {
    rg_domain domain;
    rg_terms terms;
    const fmpq *generator; /* May be NULL. */
} rg_decompose_request;

/* u(i) is the sum of weight * point^i over the components, and point = generator^exponents. */
typedef struct {
    size_t count;
    fmpq *points; /* count * dimension */
    fmpq *weights;
    fmpz *exponents; /* count * dimension; NULL without a generator. */
    rg_verdict verdict;
} rg_decompose_result;

rg_status rg_decompose(rg_context *context, rg_decompose_result *result,
                       const rg_decompose_request *request);

typedef struct {
    rg_domain domain;
    int dimension;
    size_t basis_count;
    const rg_polynomial *basis;
    rg_order from, to;
    const char *algorithm;
} rg_change_order_request;

typedef struct {
    const char *algorithm;
    size_t count;
    rg_polynomial *basis; /* Reduced, in increasing order. */
    rg_monomials staircase;
} rg_change_order_result;

rg_status rg_change_order(rg_context *context, rg_change_order_result *result,
                          const rg_change_order_request *request);

/* ---- Syzygies ---- */

typedef struct {
    rg_domain domain;
    int dimension;
    size_t rows, columns;
    const rg_polynomial *matrix; /* By rows. */
    const rg_exponent *orders;   /* A monomial for each column: the truncation. Or points: */
    size_t point_count;
    const fmpq *points;             /* point_count * dimension */
    const uint32_t *multiplicities; /* NULL for all 1. */
    rg_order order;
    bool position_over_term;
    const rg_exponent *shifts; /* A monomial for each row, or NULL. */
    const char *algorithm;
} rg_syzygies_request;

typedef struct {
    const char *algorithm;
    size_t count;
    rg_polynomial *basis; /* `count` syzygies of `rows` entries; reduced, in increasing order. */
    size_t *leading_positions;
    rg_monomials leading;
    size_t *staircase_positions;
    rg_monomials staircase;
} rg_syzygies_result;

rg_status rg_syzygies(rg_context *context, rg_syzygies_result *result,
                      const rg_syzygies_request *request);

/* ---- Relations with polynomial coefficients ---- */

typedef enum { RG_RECURRENCE, RG_DIFFERENTIAL, RG_ALGEBRAIC } rg_holonomic_kind;

typedef struct {
    rg_domain domain;
    rg_terms terms;
    const int64_t *offset; /* The first term's index in each dimension; NULL for 0. */
    rg_holonomic_kind kind;
    bool has_max_order, has_max_degree;
    uint32_t max_order, max_degree;
} rg_holonomic_request;

/* The sum of coefficients[i] times the shift, derivative or power exponents[i] is zero. */
typedef struct {
    rg_monomials exponents;      /* Largest first. */
    rg_polynomial *coefficients; /* In the absolute indices, or in x. */
    uint32_t order, degree;
    int64_t spare;
    rg_verdict verdict;
} rg_holonomic_relation;

/* No relation has at most this order and at most this degree. */
typedef struct {
    uint32_t order, degree;
} rg_ruled_out;

typedef struct {
    size_t count;
    rg_holonomic_relation *relations;
    rg_verdict verdict;
    size_t ruled_out_count;
    rg_ruled_out *ruled_out;
    /* In one dimension, the terms from the first on, as far as they are known without a gap. */
    rg_values known_terms;
} rg_holonomic_result;

rg_status rg_holonomic(rg_context *context, rg_holonomic_result *result,
                       const rg_holonomic_request *request);

typedef struct {
    rg_domain domain;
    const rg_holonomic_relation *recurrence; /* In one dimension. */
    int64_t offset;
    rg_values known_terms; /* From the first term on. */
    size_t index_count;
    const fmpz *indices; /* Counted from the first term. */
    size_t max_digits;   /* As for rg_extend. */
} rg_unroll_request;

/* Further terms from a recurrence with polynomial coefficients. Fails, naming the index, where the
 * leading coefficient vanishes on the way. */
rg_status rg_unroll(rg_context *context, rg_values *result, const rg_unroll_request *request);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
