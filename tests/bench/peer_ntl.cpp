#include <NTL/GF2X.h>
#include <NTL/lzz_pX.h>
#include <NTL/mat_lzz_p.h>
#include <NTL/version.h>

#include "tests/bench/peers.h"
#include "tests/bench/stopwatch.h"

template <typename Element, typename Polynomial>
static double minimal_polynomial(uint64_t *out, const uint64_t *terms, long order) {
    NTL::Vec<Element> sequence;
    sequence.SetLength(2 * order);
    for (long i = 0; i < 2 * order; i++) {
        sequence.put(i, NTL::conv<Element>(static_cast<long>(terms[i])));
    }
    Polynomial minimal;
    double seconds = seconds_of([&] { NTL::MinPolySeq(minimal, sequence, order); });
    for (long i = 0; i <= order; i++) {
        out[i] = static_cast<uint64_t>(NTL::rep(NTL::coeff(minimal, i)));
    }
    return seconds;
}

const char *peer_ntl_version(void) {
    return NTL_VERSION;
}

double peer_ntl_minimal_polynomial(uint64_t *out, const uint64_t *terms, size_t order, uint64_t p) {
    if (p == 2) {
        return minimal_polynomial<NTL::GF2, NTL::GF2X>(out, terms, static_cast<long>(order));
    }
    NTL::zz_p::init(static_cast<long>(p));
    return minimal_polynomial<NTL::zz_p, NTL::zz_pX>(out, terms, static_cast<long>(order));
}

double peer_ntl_rank(size_t *rank, const uint32_t *matrix, size_t size, uint64_t p) {
    NTL::zz_p::init(static_cast<long>(p));
    long side = static_cast<long>(size);
    NTL::mat_zz_p copy;
    copy.SetDims(side, side);
    for (long i = 0; i < side * side; i++) {
        copy[i / side][i % side] = matrix[i];
    }
    return seconds_of([&] { *rank = static_cast<size_t>(NTL::gauss(copy)); });
}
