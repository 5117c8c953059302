/* Powers of x modulo a recurrence over Q. They stay short, or grow like the logarithm of the
 * exponent, if every root is 0 or a root of unity. Otherwise their length grows in proportion to
 * the exponent, which shows after a few squarings and tells the final length. */
#include <math.h>

#include <flint/fmpz_vec.h>
#include <flint/ulong_extras.h>

#include "core/ideal/rational_terms.h"

/* Roots of unity add a few times the recurrence's own length in one squaring at most. A squaring
 * that adds this much more shows proportional growth, and measures its rate to a few percent. */
#define STEADY_GAIN_BITS 1024
#define TRANSIENT_HEIGHTS 4
/* Of squaring and dividing, in copies of the power. */
#define WORKING_COPIES 16
/* A power that has not been refused after this many squarings has only 0 and roots of unity. */
#define PROOF_SQUARINGS 256

static void clear_polynomial(void *f) {
    fmpq_poly_clear(f);
}

fmpq_poly_struct *rg_qpoly_new(rg_pool *pool) {
    fmpq_poly_struct *f = RG_NEW(pool, fmpq_poly_struct, 1);
    fmpq_poly_init(f);
    rg_pool_defer(pool, clear_polynomial, f);
    return f;
}

static void set_polynomial(fmpq_poly_t f, rg_qvec coefficients) {
    slong length = (slong)coefficients.length;
    fmpq_poly_fit_length(f, length);
    _fmpq_poly_set_length(f, length);
    _fmpz_vec_set(fmpq_poly_numref(f), coefficients.numerators, length);
    fmpz_set(fmpq_poly_denref(f), coefficients.denominator);
    fmpq_poly_canonicalise(f);
}

fmpq_poly_struct *rg_qpoly_from(rg_pool *pool, rg_values coefficients) {
    fmpq_poly_struct *f = rg_qpoly_new(pool);
    set_polynomial(f, rg_qvec_from(pool, coefficients.values, coefficients.count));
    return f;
}

/* Each sequence is N / f, as for rg_sequence_numerator. What divides f and every N is idle. */
fmpq_poly_struct *rg_least_recurrence(rg_pool *pool, const fmpq_poly_t f, const rg_qvec *shifts) {
    size_t degree = (size_t)fmpq_poly_degree(f);
    fmpq_poly_struct *idle = rg_qpoly_new(pool);
    fmpq_poly_set(idle, f);
    for (size_t i = 0; degree > 0 && i < shifts[0].length && fmpq_poly_degree(idle) > 0; i++) {
        rg_pool *scratch = rg_pool_new(pool);
        rg_values reversed = {degree, rg_rationals_new(scratch, degree)};
        for (size_t j = 0; j < degree; j++) {
            fmpq_set_fmpz_frac(reversed.values + degree - 1 - j, shifts[j].numerators + i,
                               shifts[j].denominator);
        }
        fmpq_poly_struct *numerator = rg_qpoly_from(scratch, reversed);
        fmpq_poly_mul(numerator, numerator, f);
        fmpq_poly_shift_right(numerator, numerator, (slong)degree);
        fmpq_poly_gcd(idle, idle, numerator);
        rg_pool_free(scratch);
    }
    fmpq_poly_div(idle, f, idle);
    return idle;
}

static double bits_of(const fmpq_poly_t f) {
    slong bits = _fmpz_vec_max_bits(fmpq_poly_numref(f), fmpq_poly_length(f));
    return fmax(fabs((double)bits), (double)fmpz_bits(fmpq_poly_denref(f)));
}

/* The exponent divided by its leading bits, which are all but the last `left`. */
static double still_to_go(const fmpz *exponent, size_t left) {
    fmpz_t done;
    fmpz_init(done);
    fmpz_fdiv_q_2exp(done, exponent, left);
    double ratio = exp(fmpz_dlog(exponent) - fmpz_dlog(done));
    fmpz_clear(done);
    return ratio;
}

static void require_room_for_power(const rg_pool *pool, const fmpq_poly_t f, double bits) {
    rg_require_room(pool, WORKING_COPIES * bits / 8 * (double)fmpq_poly_degree(f), "/indices",
                    "computing a term so far out");
}

/* Takes the exponent's first `squarings` bits, but foresees the length for all of them. */
static double power_by_squaring(rg_pool *pool, fmpq_poly_t out, const fmpz *exponent,
                                size_t squarings, const fmpq_poly_t f, double max_bits) {
    double transient = TRANSIENT_HEIGHTS * bits_of(f), bits = 0;
    fmpq_poly_one(out);
    fmpq_poly_rem(out, out, f);
    for (size_t left = fmpz_bits(exponent); left-- > fmpz_bits(exponent) - squarings;) {
        fmpq_poly_mul(out, out, out);
        fmpq_poly_shift_left(out, out, fmpz_tstbit(exponent, left));
        fmpq_poly_rem(out, out, f);
        double gain = bits_of(out) - bits;
        double final_bits = bits += gain;
        if (gain > STEADY_GAIN_BITS + transient) {
            final_bits += 2 * gain * (still_to_go(exponent, left) - 1);
        }
        if (final_bits > max_bits + transient) {
            return final_bits;
        }
        require_room_for_power(pool, f, final_bits);
    }
    return 0;
}

/* A number above `degree`, and a multiple of the order of every root of unity of that degree or
 * less. A prime power divides such an order only if its totient is at most the degree. */
static void common_period(fmpz_t period, ulong degree) {
    fmpz_one(period);
    for (ulong p = 2; p <= degree + 1; p = n_nextprime(p, 1)) {
        for (ulong totient = p - 1; totient <= degree; totient *= p) {
            fmpz_mul_ui(period, period, p);
        }
    }
}

/* With y = x^period, y * (y - 1)^j is zero from some j on. So the binomial theorem gives the power
 * in a few products, where squaring would take one of growing length for each bit. */
static double power_by_period(rg_pool *pool, fmpq_poly_t out, const fmpz *exponent,
                              const fmpz *period, const fmpq_poly_t f, double max_bits) {
    fmpz *turns = rg_integers_new(pool, 3), *rest = turns + 1, *binomial = turns + 2;
    fmpq_poly_struct *step = rg_qpoly_new(pool), *term = rg_qpoly_new(pool);
    fmpq_poly_struct *scaled = rg_qpoly_new(pool);
    fmpz_fdiv_qr(turns, rest, exponent, period);
    fmpz_sub_ui(turns, turns, 1);
    fmpz_add(rest, rest, period);
    power_by_squaring(pool, term, rest, fmpz_bits(rest), f, INFINITY);
    power_by_squaring(pool, step, period, fmpz_bits(period), f, INFINITY);
    fmpq_poly_one(scaled);
    fmpq_poly_sub(step, step, scaled);
    fmpq_poly_zero(out);
    fmpz_one(binomial);
    for (ulong j = 1; !fmpq_poly_is_zero(term); j++) {
        double bits = (double)fmpz_bits(binomial) + bits_of(term);
        if (bits > max_bits) {
            return bits;
        }
        require_room_for_power(pool, f, bits);
        fmpq_poly_scalar_mul_fmpz(scaled, term, binomial);
        fmpq_poly_add(out, out, scaled);
        fmpq_poly_mul(term, term, step);
        fmpq_poly_rem(term, term, f);
        fmpz_mul(binomial, binomial, turns);
        fmpz_divexact_ui(binomial, binomial, j);
        fmpz_sub_ui(turns, turns, 1);
    }
    return 0;
}

double rg_rational_power(rg_pool *pool, fmpq_poly_t out, const fmpz *exponent, const fmpq_poly_t f,
                         double max_bits) {
    fmpz *period = rg_integers_new(pool, 1);
    if (fmpz_bits(exponent) > PROOF_SQUARINGS) {
        common_period(period, (ulong)fmpq_poly_degree(f));
    }
    if (fmpz_bits(exponent) <= PROOF_SQUARINGS + 2 * fmpz_bits(period)) {
        return power_by_squaring(pool, out, exponent, fmpz_bits(exponent), f, max_bits);
    }
    double bits = power_by_squaring(pool, out, exponent, PROOF_SQUARINGS, f, max_bits);
    return bits > 0 ? bits : power_by_period(pool, out, exponent, period, f, max_bits);
}
