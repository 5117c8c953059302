#ifndef RG_GUESS_RUN_H
#define RG_GUESS_RUN_H

#include "core/guess/guess.h"

/* Starts `trace` afresh. Its steps will live in `pool`. */
struct rg_tracer *rg_tracer_new(rg_pool *pool, rg_trace *trace, const rg_field *field);

#endif
