/* A task's table of algorithms. */
#ifndef RG_IDEAL_ALGORITHM_H
#define RG_IDEAL_ALGORITHM_H

#include <string.h>

#include "core/base/pool.h"

#define RG_EVERY_ORDER (1u << RG_DRL | 1u << RG_DEGLEX | 1u << RG_LEX | 1u << RG_WEIGHTED)

/* The position of `name` in a table of three, where NULL names the first. */
static inline size_t rg_algorithm_position(const rg_algorithm table[static 3], const char *name) {
    for (size_t i = 0; i < 3; i++) {
        if (!name || strcmp(name, table[i].name) == 0) {
            return i;
        }
    }
    rg_fail(RG_INVALID_REQUEST, "/algorithm", "there is no such algorithm; use %s, %s or %s",
            table[0].name, table[1].name, table[2].name);
}

#endif
