/* The one way to terms. A source holds a job's exact terms, from a table or from an oracle whose
 * answers it keeps, and counts those that are read. A sequence is a source seen in one field. */
#ifndef RG_SEQUENCE_SEQUENCE_H
#define RG_SEQUENCE_SEQUENCE_H

#include "core/base/context.h"
#include "core/field/field.h"
#include "core/poly/monoset.h"

typedef struct rg_source rg_source;

/* Checks `terms`, and keeps pointers into it. Reads are added to the context's statistics: to
 * `verification_queries` while it is on the verify clock, else to `queries`. */
rg_source *rg_source_new(rg_context *context, rg_pool *pool, const rg_terms *terms);
int rg_source_dimension(const rg_source *source);
bool rg_source_is_oracle(const rg_source *source);
/* The indices of the terms at hand: the table's, or those that the oracle has given so far. */
const rg_monomials *rg_source_known(const rg_source *source);
/* A term's position among those, or RG_ABSENT. It does not count as a read. */
size_t rg_source_find(const rg_source *source, const rg_exponent *index);
/* Asks an oracle, in one batch, for those of the terms that are not at hand, and counts them as
 * read. Indices may repeat. Does nothing for a table. */
void rg_source_fetch(rg_source *source, const rg_monomials *indices);
/* Reads an exact term, asking an oracle for it if need be. Fails with RG_NOT_ENOUGH_TERMS if a
 * table lacks it. The pointer is good until the next term is asked for. */
const fmpq *rg_source_term(rg_source *source, const rg_exponent *index);
/* How many more terms an oracle may be asked for. */
uint64_t rg_source_budget(const rg_source *source);
/* How many monomials, from 1 upwards in a graded order, have their term at hand. */
size_t rg_source_initial_segment(const rg_source *source, const rg_ordering *order);

/* A source whose oracle works its terms out from another source, which counts the reads. */
rg_source *rg_source_new_derived(rg_context *context, rg_pool *pool, const rg_terms *terms);
/* The indices of the terms that the algorithm has read. */
rg_monomials rg_source_queried(rg_pool *pool, const rg_source *source);
/* The exact terms at hand, by position. They move when more are asked for. */
const fmpq *rg_source_values(const rg_source *source);
/* Finds, and counts as read, the terms at shift * monomials[i]; `shift` may be NULL for 1. Asks
 * nothing: returns how many were found before the first that is not at hand, and reads none then.
 */
size_t rg_source_locate(rg_source *source, uint32_t *positions, const rg_exponent *shift,
                        const rg_exponent *monomials, size_t count);
/* Counts terms at hand as read. */
void rg_source_mark(rg_source *source, const uint32_t *positions, size_t count);
/* Fails with RG_NOT_ENOUGH_TERMS, naming the index. */
_Noreturn void rg_source_fail_for(const rg_source *source, const rg_exponent *index);

/* Whether the term can be read: always, from an oracle. */
static inline bool rg_source_has(const rg_source *source, const rg_exponent *index) {
    return rg_source_is_oracle(source) || rg_source_find(source, index) != RG_ABSENT;
}

typedef struct rg_sequence rg_sequence;

/* Several threads may each read a table through a sequence of their own. */
rg_sequence *rg_sequence_new(rg_pool *pool, rg_source *source, const rg_field *field);
rg_source *rg_sequence_source(const rg_sequence *sequence);

/* The terms at hand, by their positions in the source. It does not count as a read. */
const rg_elt *rg_sequence_values(rg_sequence *sequence);

/* These read terms as rg_source_term does, each call with one batch at most. */
void rg_sequence_term(rg_sequence *sequence, rg_elt *out, const rg_exponent *index);
/* out[i] is the term at shift * monomials[i]. `shift` may be NULL for 1. In a table that fills a
 * fair part of its bounding box this is plain indexing, with no hashing. */
void rg_sequence_gather(rg_sequence *sequence, rg_elt *out, const rg_exponent *shift,
                        const rg_exponent *monomials, size_t count);
/* out[i] is the term at start * x^i, for the variable x. `start` may be NULL for 1. */
void rg_sequence_line(rg_sequence *sequence, rg_elt *out, const rg_exponent *start, int variable,
                      size_t count);
/* As rg_sequence_gather, but asks nothing, and returns false if a term is not at hand. */
bool rg_sequence_gather_known(rg_sequence *sequence, rg_elt *out, const rg_exponent *shift,
                              const rg_exponent *monomials, size_t count);

#endif
