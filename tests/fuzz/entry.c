/* libFuzzer's way in. The program is built once, and FUZZ_TARGET names the target to run. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/fuzz/targets.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const fuzz_target *find_target(void) {
    const char *name = getenv("FUZZ_TARGET");
    for (const fuzz_target *target = fuzz_targets; name && target->name; target++) {
        if (strcmp(target->name, name) == 0) {
            return target;
        }
    }
    fputs("Set FUZZ_TARGET to the name of a folder in tests/fuzz/corpus.\n", stderr);
    _Exit(EXIT_FAILURE);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const fuzz_target *target;
    target = target ? target : find_target();
    target->run((api_span){(const char *)data, size});
    return 0;
}
