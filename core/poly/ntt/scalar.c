/* The transform's kernels with one lane, for every CPU. */
#include "core/poly/ntt/kernels.h"

#define KERNELS rg_ntt_scalar
#define TARGET

enum { LANES = 1 };
typedef uint32_t lanes;
typedef uint64_t wide;

static inline lanes minimum(lanes a, lanes b) {
    return a < b ? a : b;
}

static inline wide mul_even(lanes a, lanes b) {
    return (wide)a * b;
}

static inline wide mul_odd(lanes a, lanes b) {
    (void)a, (void)b;
    return 0;
}

static inline lanes high_halves(wide even, wide odd) {
    (void)odd;
    return (lanes)(even >> 32);
}

static inline lanes repeated(const uint32_t *values, size_t count) {
    (void)count;
    return *values;
}

static inline void zip(lanes *a, lanes *b) {
    (void)a, (void)b;
}

static inline void unzip(lanes *a, lanes *b) {
    (void)a, (void)b;
}

static inline lanes reversed(lanes a) {
    return a;
}

#include "core/poly/ntt/kernels_body.h"
