/* The Fast Generating Series algorithm of Berthomieu, Boyer and Faugere. */
#ifndef RG_IDEAL_PROJECTION_H
#define RG_IDEAL_PROJECTION_H

#include "core/ideal/grid.h"

typedef struct {
    rg_grid grid;
    /* For each variable a monic recurrence that holds on all its lines, constant first. Where the
     * terms determine none, it is the power of the variable that lies beyond them. */
    rg_values *recurrences;
    bool is_complete; /* They determine each one. */
    bool has_box;     /* And the numerator's terms are all known. */
    rg_verdict verdict;
} rg_projection;

/* From the terms at hand; and from those that it asks an oracle for. */
rg_projection rg_project_known(rg_context *context, rg_pool *pool, const rg_domain *domain,
                               rg_source *source);
rg_projection rg_project_oracle(rg_context *context, rg_pool *pool, const rg_domain *domain,
                                rg_source *source);

/* The answer that determines nothing: every term at hand goes into the numerator. */
rg_projection rg_project_nothing(rg_pool *pool, rg_source *source);

#endif
