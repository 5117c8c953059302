/* One target for each reader. Besides crashing, a target aborts if the reader breaks a promise.
 * `make fuzz` runs them under libFuzzer, and `make test` replays tests/fuzz/corpus. */
#ifndef TESTS_FUZZ_TARGETS_H
#define TESTS_FUZZ_TARGETS_H

#include "api/text/text.h"

typedef struct {
    const char *name;            /* And that of its folder in the corpus. */
    bool (*run)(api_span input); /* Returns whether the input was accepted. */
} fuzz_target;

/* Ends with a NULL name. */
extern const fuzz_target fuzz_targets[];

#endif
