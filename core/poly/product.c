#include "core/poly/product.h"

void rg_product_compute(rg_product product) {
    if (product.count > 0) {
        rg_product_schoolbook(&product);
    }
}
