/* A recurrent sequence as a sum of exponentials. */
#ifndef RG_IDEAL_COMPONENTS_H
#define RG_IDEAL_COMPONENTS_H

#include "core/ideal/model.h"

/* Fills the count, the points and the weights, in no particular order. Fails with RG_NOT_SPLIT. */
void rg_find_components(rg_pool *pool, rg_decompose_result *result, const rg_model *model);

#endif
