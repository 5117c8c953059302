/* The images that agree in shape, and the rational polynomials that their residues determine. */
#ifndef RG_LIFT_RESIDUES_H
#define RG_LIFT_RESIDUES_H

#include "core/lift/lift.h"

typedef struct rg_residues rg_residues;

/* An empty collection for images shaped like `image`. */
rg_residues *rg_residues_new(rg_pool *pool, const rg_lift_task *task, const rg_image *image);
bool rg_residues_fit(const rg_residues *residues, const rg_image *image);
size_t rg_residues_prime_count(const rg_residues *residues);
/* How many more images it takes before anything can change. */
size_t rg_residues_wanted(const rg_residues *residues);

/* Returns whether every polynomial is now given up, or reconstructed and borne out by a prime that
 * had no part in its reconstruction. */
bool rg_residues_add(rg_residues *residues, const rg_image *image, int threads);
/* The polynomials as they stand, in the collection's pool. */
rg_lifted rg_residues_candidate(const rg_residues *residues, const rg_image *image);
/* Forgets the reconstructions, which failed their check, and keeps the residues. */
void rg_residues_reject(rg_residues *residues);

#endif
