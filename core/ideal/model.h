/* The recurrent sequence that a guess finds in a table or behind an oracle. */
#ifndef RG_IDEAL_MODEL_H
#define RG_IDEAL_MODEL_H

#include "core/ideal/recurrent.h"

typedef struct {
    /* NULL unless the relations are a zero-dimensional Groebner basis that, with the staircase's
     * terms, gives every term at hand. */
    const rg_recurrent *sequence;
    rg_verdict verdict;
} rg_model;

rg_model rg_model_guess(rg_context *context, rg_pool *pool, const rg_domain *domain,
                        rg_source *source);

#endif
