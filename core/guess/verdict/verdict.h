/* From an algorithm's output to a result with its verdicts. */
#ifndef RG_GUESS_VERDICT_VERDICT_H
#define RG_GUESS_VERDICT_VERDICT_H

#include "core/guess/guess.h"
#include "core/guess/verdict/rule.h"
#include "core/lift/lift.h"

/* Fills in the result's relations, staircase and verdict, on the verify clock. `lifted` holds the
 * basis and then the border basis of the run that is its image's detail. `is_auto` makes a
 * relation's shift all that was checked. */
void rg_give_verdict(const rg_guess_job *job, rg_guess_result *result, const rg_lifted *lifted,
                     bool is_auto);

/* The judgement on one relation of a run, in the run's own field. */
rg_judgement rg_judge_in_image(const rg_guess_job *job, const rg_guess_run *run,
                               const rg_mpoly *relation);

#endif
