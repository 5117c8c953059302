/* A linear change of variables: from u and an invertible matrix A, the sequence v(i) = [(A x)^i].
 * Its terms of one degree take all those of u of that degree. */
#ifndef RG_GUESS_SUPPORT_CHANGE_H
#define RG_GUESS_SUPPORT_CHANGE_H

#include "core/guess/guess.h"

/* Puts the table of v in place of the job's source, and states the matrix. The algorithm is charged
 * for u up to `degree`, and the verdict from there to `checked_degree`. A drawn matrix adds a
 * multiple of each other variable to the smallest. */
void rg_change_variables(rg_guess_job *job, uint64_t degree, uint64_t checked_degree);

#endif
