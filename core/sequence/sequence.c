#include "core/sequence/sequence.h"

struct rg_sequence {
    rg_pool *pool;
    rg_source *source;
    const rg_field *field;
    int dimension;
    size_t count; /* The source's first `count` terms are in `values`. */
    rg_elt *values;
    uint32_t *positions; /* Scratch. */
};

rg_sequence *rg_sequence_new(rg_pool *pool, rg_source *source, const rg_field *field) {
    rg_sequence *sequence = RG_NEW(pool, rg_sequence, 1);
    *sequence = (rg_sequence){
        .pool = pool, .source = source, .field = field, .dimension = rg_source_dimension(source)};
    rg_sequence_values(sequence);
    return sequence;
}

rg_source *rg_sequence_source(const rg_sequence *sequence) {
    return sequence->source;
}

const rg_elt *rg_sequence_values(rg_sequence *sequence) {
    const rg_field *field = sequence->field;
    size_t count = rg_source_known(sequence->source)->count;
    if (count > sequence->count) {
        sequence->values = rg_reserve(sequence->pool, sequence->values, count, field->size);
        rg_vec_import(field, rg_at(field, sequence->values, sequence->count),
                      rg_source_values(sequence->source) + sequence->count,
                      count - sequence->count);
        sequence->count = count;
    }
    return sequence->values;
}

/* Fills `out` and returns `count`, or returns the place of the first term that is not at hand. */
static size_t gather(rg_sequence *sequence, rg_elt *out, const rg_exponent *shift,
                     const rg_exponent *monomials, size_t count) {
    sequence->positions = rg_reserve(sequence->pool, sequence->positions, count, sizeof(uint32_t));
    size_t found = rg_source_locate(sequence->source, sequence->positions, shift, monomials, count);
    if (found == count) {
        rg_vec_gather(sequence->field, out, rg_sequence_values(sequence), sequence->positions,
                      count);
    }
    return found;
}

bool rg_sequence_gather_known(rg_sequence *sequence, rg_elt *out, const rg_exponent *shift,
                              const rg_exponent *monomials, size_t count) {
    return gather(sequence, out, shift, monomials, count) == count;
}

void rg_sequence_gather(rg_sequence *sequence, rg_elt *out, const rg_exponent *shift,
                        const rg_exponent *monomials, size_t count) {
    size_t found = gather(sequence, out, shift, monomials, count);
    if (found == count) {
        return;
    }
    int n = sequence->dimension;
    rg_monomials rest = {count - found, NULL};
    rest.exponents = rg_duplicate(sequence->pool, rg_monomial_at(monomials, found, n), rest.count,
                                  n * sizeof(rg_exponent));
    for (size_t i = 0; shift && i < rest.count; i++) {
        rg_exponent *index = rg_monomial_at(rest.exponents, i, n);
        rg_monomial_mul(index, index, shift, n);
    }
    rg_source_fetch(sequence->source, &rest);
    if (gather(sequence, out, shift, monomials, count) < count) {
        rg_source_fail_for(sequence->source, rest.exponents);
    }
    rg_release(rest.exponents);
}

void rg_sequence_term(rg_sequence *sequence, rg_elt *out, const rg_exponent *index) {
    rg_sequence_gather(sequence, out, NULL, index, 1);
}

void rg_sequence_line(rg_sequence *sequence, rg_elt *out, const rg_exponent *start, int variable,
                      size_t count) {
    int n = sequence->dimension;
    rg_exponent *powers = rg_alloc(sequence->pool, count, n * sizeof *powers);
    for (size_t i = 0; i < count; i++) {
        rg_monomial_at(powers, i, n)[variable] = (rg_exponent)i;
    }
    rg_sequence_gather(sequence, out, start, powers, count);
    rg_release(powers);
}
