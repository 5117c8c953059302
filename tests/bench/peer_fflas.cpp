#include <string>
#include <vector>

#include <fflas-ffpack/ffpack/ffpack.h>
#include <givaro/modular-balanced.h>

#include "tests/bench/peers.h"
#include "tests/bench/stopwatch.h"

extern "C" char *openblas_get_corename(void);

const char *peer_fflas_version(void) {
    static const std::string text = std::string("FFLAS-FFPACK " __FFLASFFPACK_VERSION " on ") +
                                    "OpenBLAS's " + openblas_get_corename() + " kernel";
    return text.c_str();
}

double peer_fflas_rank(size_t *rank, const uint32_t *matrix, size_t size, uint64_t p) {
    Givaro::ModularBalanced<double> field(static_cast<double>(p));
    double *copy = FFLAS::fflas_new(field, size, size);
    for (size_t i = 0; i < size * size; i++) {
        field.init(copy[i], static_cast<double>(matrix[i]));
    }
    std::vector<size_t> rows(size), columns(size);
    double seconds = seconds_of([&] {
        *rank = FFPACK::PLUQ(field, FFLAS::FflasNonUnit, size, size, copy, size, rows.data(),
                             columns.data());
    });
    FFLAS::fflas_delete(copy);
    return seconds;
}
