/* The sequence is shifted to each index, a step at a time if it is near. To go far along a variable
 * it takes x^e modulo the least recurrence of what is then left of it. The basis may be larger than
 * the sequence needs, and a root that the terms lack must not get a small term refused. */
#include "core/ideal/rational_terms.h"

#include <math.h>

#include "core/ideal/box.h"

/* Along a variable, this many steps are walked, and in several dimensions twice the staircase's
 * size more: finding the variable's recurrence would take as long. */
#define WALKED_STEPS 64
/* A box is filled for scattered indices if it has at most this many terms for each. */
#define TERMS_PER_INDEX 2
/* Work is given up when its numbers pass the limit on a term by this factor. */
#define LEEWAY 1.25
/* A term is held in binary and then in decimal. */
#define BYTES_PER_BIT (1.0 / 8 + 0.302)

/* A message rounds a count of digits from here on. */
#define MAX_SPELLED_OUT 1e9

typedef struct {
    const rg_recurrent *sequence;
    rg_pool *pool;
    const char *pointer;
    rg_rational_quotient *quotient;
    rg_qvec initial;
    fmpq_poly_struct **eliminants; /* For each variable, once it is needed. */
    double max_bits;
    double bytes; /* Of the terms so far. */
} unroller;

static unroller unroller_new(const rg_recurrent *sequence, const char *pointer) {
    const rg_ideal *ideal = sequence->ideal;
    rg_pool *pool = rg_pool_new(sequence->pool);
    rg_qvec initial = rg_qvec_from(pool, sequence->initial, ideal->size);
    return (unroller){
        .sequence = sequence,
        .pool = pool,
        .pointer = pointer,
        .quotient = rg_rational_quotient_new(pool, ideal, &sequence->context->stats.operations),
        .initial = initial,
        .eliminants = RG_NEW(pool, fmpq_poly_struct *, ideal->dimension),
        .max_bits =
            LEEWAY * (double)sequence->max_digits * log2(10) + 2 * (double)rg_qvec_bits(initial)};
}

_Noreturn static void refuse(const unroller *u, double bits) {
    double digits = bits * log10(2);
    const char *size =
        !isfinite(digits)
            ? "more than 1e+300"
            : rg_format(u->pool, digits < MAX_SPELLED_OUT ? "about %.0f" : "about %.3g",
                        ceil(digits));
    rg_fail(RG_LIMIT_EXCEEDED, u->pointer,
            "over Q a term so far out takes numbers of %s digits, and the limit is %zu; ask for a "
            "nearer term, or work in a finite field",
            size, u->sequence->max_digits);
}

static void require_short(const unroller *u, const fmpz *integer) {
    size_t limit = u->sequence->max_digits;
    /* The count may be one too many. */
    size_t digits = fmpz_sizeinbase(integer, 10);
    if (digits == limit + 1) {
        fmpz_t power;
        fmpz_init_set_ui(power, 10);
        fmpz_pow_ui(power, power, limit);
        digits -= fmpz_cmpabs(integer, power) < 0;
        fmpz_clear(power);
    }
    if (digits > limit) {
        refuse(u, (double)fmpz_bits(integer));
    }
}

/* The first term of a shifted sequence. */
static void take_term(unroller *u, fmpq *out, rg_qvec shifted) {
    fmpq_set_fmpz_frac(out, shifted.numerators, shifted.denominator);
    require_short(u, fmpq_numref(out));
    require_short(u, fmpq_denref(out));
    u->bytes += BYTES_PER_BIT * (double)(fmpz_bits(fmpq_numref(out)) + fmpz_bits(fmpq_denref(out)));
    rg_require_room(u->pool, u->bytes, u->pointer, "the terms");
    rg_report(u->sequence->context, "extending", u->initial.length, 0);
}

/* The sequence and its next shifts, each cut to its first `width` terms. */
static rg_qvec *first_shifts(rg_pool *scratch, unroller *u, rg_qvec shifted, int variable,
                             size_t count, size_t width) {
    rg_require_room(scratch, (double)count * (double)width * sizeof(fmpq), u->pointer,
                    "computing a term so far out");
    rg_qvec *shifts = RG_NEW(scratch, rg_qvec, count);
    bool is_line = u->sequence->ideal->dimension == 1;
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && !is_line) {
            rg_rational_shift(u->quotient, shifted, variable, shifted);
        }
        shifts[i] = rg_qvec_new(scratch, width);
        for (size_t j = 0; j < width; j++) {
            fmpz_set(shifts[i].numerators + j, shifted.numerators + (is_line ? i : j));
        }
        fmpz_set(shifts[i].denominator, shifted.denominator);
    }
    return shifts;
}

/* A recurrence in x^stride interlaces that many sequences, and one of them may be small while the
 * others grow. Keeps the one that holds the index, and returns its least recurrence. */
static fmpq_poly_struct *unlace(rg_pool *scratch, fmpq_poly_struct *f, rg_qvec *shifts,
                                fmpz *index) {
    size_t degree = (size_t)fmpq_poly_degree(f), stride = degree;
    for (size_t i = 1; i < degree; i++) {
        stride = fmpz_is_zero(fmpq_poly_numref(f) + i) ? stride : n_gcd(stride, i);
    }
    if (stride <= 1) {
        return f;
    }
    size_t first = fmpz_fdiv_ui(index, stride);
    fmpz_fdiv_q_ui(index, index, stride);
    rg_values deflated = {degree / stride + 1, rg_rationals_new(scratch, degree / stride + 1)};
    for (size_t i = 0; i < deflated.count; i++) {
        fmpq_poly_get_coeff_fmpq(deflated.values + i, f, (slong)(i * stride));
    }
    for (size_t i = 0; i < degree / stride; i++) {
        shifts[i] = shifts[first + i * stride];
    }
    return rg_least_recurrence(scratch, rg_qpoly_from(scratch, deflated), shifts);
}

/* Returns the first `width` terms of the sequence shifted far along one variable. */
static rg_qvec leap(rg_pool *scratch, unroller *u, rg_qvec shifted, int variable,
                    const fmpz *distance, size_t width) {
    const rg_recurrent *sequence = u->sequence;
    if (!u->eliminants[variable]) {
        u->eliminants[variable] = rg_qpoly_from(
            u->pool, rg_eliminant(sequence->context, u->pool, sequence->ideal, variable));
    }
    fmpq_poly_struct *f = u->eliminants[variable], *power = rg_qpoly_new(scratch);
    rg_qvec *shifts =
        first_shifts(scratch, u, shifted, variable, (size_t)fmpq_poly_degree(f), width);
    fmpz *exponent = rg_integers_new(scratch, 1);
    fmpz_set(exponent, distance);
    f = unlace(scratch, rg_least_recurrence(scratch, f, shifts), shifts, exponent);
    double bits = rg_rational_power(scratch, power, exponent, f, u->max_bits);
    if (bits > 0) {
        refuse(u, bits);
    }
    rg_qvec sum = rg_qvec_new(scratch, width);
    fmpq *coefficient = rg_rationals_new(scratch, 1);
    for (slong i = 0; i < fmpq_poly_length(power); i++) {
        fmpz_set(fmpq_numref(coefficient), fmpq_poly_numref(power) + i);
        rg_qvec_addmul(sum, coefficient, shifts[i]);
        sequence->context->stats.operations.additions += width;
        sequence->context->stats.operations.multiplications += width;
    }
    fmpz_mul(sum.denominator, sum.denominator, fmpq_poly_denref(power));
    return sum;
}

static void step(unroller *u, rg_qvec shifted, int variable) {
    rg_rational_shift(u->quotient, shifted, variable, shifted);
    /* The vector runs ahead of the term by the staircase, over a common denominator. */
    double bits = (double)rg_qvec_bits(shifted);
    if (bits > 2 * u->max_bits) {
        refuse(u, bits);
    }
}

static void term_at(unroller *u, fmpq *out, const fmpz *index) {
    int n = u->sequence->ideal->dimension, last_far = -1;
    size_t size = u->initial.length, walked = n == 1 ? 0 : WALKED_STEPS + 2 * size;
    rg_pool *scratch = rg_pool_new(u->pool);
    rg_qvec shifted = rg_qvec_new(scratch, size);
    rg_qvec_set(shifted, u->initial);
    for (int k = 0; k < n; k++) {
        if (fmpz_cmp_ui(index + k, walked) > 0) {
            last_far = k;
            continue;
        }
        for (size_t steps = fmpz_get_ui(index + k); steps > 0; steps--) {
            step(u, shifted, k);
        }
    }
    for (int k = 0; k <= last_far; k++) {
        if (fmpz_cmp_ui(index + k, walked) > 0) {
            shifted = leap(scratch, u, shifted, k, index + k, k == last_far ? 1 : size);
        }
    }
    take_term(u, out, shifted);
    rg_pool_free(scratch);
}

/* Terms grow about evenly, so the far corner tells before the work whether the box is too much. */
static void require_room_for_box(unroller *u, const rg_exponent *sides, int n) {
    fmpz *corner = rg_integers_new(u->pool, (size_t)n);
    for (int k = 0; k < n; k++) {
        fmpz_set_ui(corner + k, sides[k] - 1);
    }
    double before = u->bytes;
    term_at(u, rg_rationals_new(u->pool, 1), corner);
    rg_require_room(u->pool, rg_box_volume(sides, n) * (u->bytes - before) / 2, u->pointer,
                    "the terms");
    u->bytes = before;
}

/* stack[k] is the sequence shifted to the current index, cut off after variable k. */
static void fill_box(unroller *u, fmpq *out, const rg_exponent *sides) {
    int n = u->sequence->ideal->dimension;
    if (rg_box_volume(sides, n) == 0) {
        return;
    }
    require_room_for_box(u, sides, n);
    rg_qvec *stack = RG_NEW(u->pool, rg_qvec, n);
    for (int k = 0; k < n; k++) {
        stack[k] = rg_qvec_new(u->pool, u->initial.length);
        rg_qvec_set(stack[k], u->initial);
    }
    rg_monomial index = {0};
    take_term(u, out++, u->initial);
    for (int k; (k = rg_box_next(index, sides, n)) >= 0;) {
        step(u, stack[k], k);
        take_term(u, out++, stack[k]);
        for (int later = k + 1; later < n; later++) {
            rg_qvec_set(stack[later], stack[k]);
        }
    }
}

void rg_rational_terms_box(const rg_recurrent *sequence, fmpq *out, const rg_exponent *sides) {
    unroller u = unroller_new(sequence, "/box");
    fill_box(&u, out, sides);
    rg_pool_free(u.pool);
}

void rg_rational_terms_at(const rg_recurrent *sequence, fmpq *out, const fmpz *indices,
                          size_t count) {
    int n = sequence->ideal->dimension;
    unroller u = unroller_new(sequence, "/indices");
    rg_monomial sides;
    rg_box_around(sides, indices, count, n, TERMS_PER_INDEX * (double)count);
    fmpq *box = rg_rationals_new(u.pool, (size_t)rg_box_volume(sides, n));
    fill_box(&u, box, sides);
    for (size_t i = 0; i < count; i++) {
        const fmpz *index = indices + i * (size_t)n;
        size_t position = rg_box_position(index, sides, n);
        if (position == RG_ABSENT) {
            term_at(&u, out + i, index);
        } else {
            fmpq_set(out + i, box + position);
        }
    }
    rg_pool_free(u.pool);
}
