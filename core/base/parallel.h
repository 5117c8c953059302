#ifndef RG_BASE_PARALLEL_H
#define RG_BASE_PARALLEL_H

#include <stddef.h>

/* Runs body(argument, i) for each i below `count`, on up to `threads` threads of which the caller's
 * is one. If a body fails, the failure is raised here once the others have ended. */
void rg_parallel_for(int threads, size_t count, void (*body)(void *argument, size_t i),
                     void *argument);

#endif
