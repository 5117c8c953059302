#include "core/ideal/box.h"

double rg_box_volume(const rg_exponent *sides, int n) {
    double volume = 1;
    for (int k = 0; k < n; k++) {
        volume = sides[k] == 0 || volume == 0 ? 0 : volume * sides[k];
    }
    return volume;
}

int rg_box_next(rg_exponent *index, const rg_exponent *sides, int n) {
    int k = n - 1;
    while (k >= 0 && ++index[k] == sides[k]) {
        index[k--] = 0;
    }
    return k;
}

size_t rg_box_position(const fmpz *index, const rg_exponent *sides, int n) {
    size_t position = 0;
    for (int k = 0; k < n; k++) {
        if (fmpz_cmp_ui(index + k, sides[k]) >= 0) {
            return RG_ABSENT;
        }
        position = position * sides[k] + fmpz_get_ui(index + k);
    }
    return position;
}

void rg_box_around(rg_exponent *sides, const fmpz *indices, size_t count, int n, double allowance) {
    rg_exponent reach = allowance < RG_MAX_EXPONENT ? (rg_exponent)allowance : RG_MAX_EXPONENT;
    do {
        rg_monomial_one(sides, n);
        for (const fmpz *index = indices; index < indices + count * (size_t)n; index += n) {
            int inside = 0;
            while (inside < n && fmpz_cmp_ui(index + inside, reach) < 0) {
                inside++;
            }
            for (int k = 0; inside == n && k < n; k++) {
                sides[k] = (rg_exponent)rg_max(sides[k], fmpz_get_ui(index + k) + 1);
            }
        }
        reach /= 2;
    } while (rg_box_volume(sides, n) > allowance);
}
