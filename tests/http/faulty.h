/* Jobs that misbehave on demand, for a service that takes faults (tests/faults/faults.c). */
#ifndef TESTS_HTTP_FAULTY_H
#define TESTS_HTTP_FAULTY_H

#include "tests/http/service.h"

#define POWERS "{\"terms\": [1, 2, 4, 8, 16, 32]}"

service *faulty_start(const char *const *flags);

/* A job that was given a gate goes on once it is opened. */
const char *new_gate(void);
void open_gate(const char *gate);

/* The path that runs a guess after the fault `name`. */
const char *with_fault(const char *name, const char *argument);
/* Submits POWERS with a fault, and returns the job's path. */
const char *submit_with_fault(service *s, const char *name, const char *argument);

/* That `job` holds the relation of POWERS. */
void assert_powers(const reply *job);
void await_metric(service *s, const char *name, double value);
void await_terms(service *s, const char *job_path, size_t count);

#endif
