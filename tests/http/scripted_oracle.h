/* An oracle on a loopback port, in threads of the test, that misbehaves as a script says. Its
 * terms are u(i) = 2^i + i. It speaks through plain sockets, so it can break HTTP at any point. */
#ifndef TESTS_HTTP_SCRIPTED_ORACLE_H
#define TESTS_HTTP_SCRIPTED_ORACLE_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    ORACLE_ANSWERS,
    ORACLE_REPLIES,  /* With `status`, `header` and `body`. */
    ORACLE_DROPS,    /* Closes the connection without a word. */
    ORACLE_CUTS_OFF, /* Closes it in the middle of the body. */
    ORACLE_HANGS,
    ORACLE_FLOODS,  /* Sends a body with no end. */
    ORACLE_BABBLES, /* Sends `body` in place of HTTP. */
    ORACLE_GATHERS, /* Answers once another request is under way. */
} oracle_act;

typedef struct {
    oracle_act act;
    int status;
    const char *header, *body;
} oracle_step;

typedef struct {
    size_t requests, connections, most_at_once;
    char last_request[4096];
} oracle_record;

typedef struct scripted_oracle scripted_oracle;

/* Request k gets script[k]; the last step repeats. */
scripted_oracle *scripted_oracle_start(const oracle_step *script, size_t length);
unsigned scripted_oracle_port(const scripted_oracle *oracle);
oracle_record scripted_oracle_stop(scripted_oracle *oracle);

/* A socket that is bound to a free loopback port, and does not listen yet. */
int bind_loopback(unsigned *port);

#endif
