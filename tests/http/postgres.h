/* A real PostgreSQL on loopback, in a folder of its own. */
#ifndef TESTS_HTTP_POSTGRES_H
#define TESTS_HTTP_POSTGRES_H

#include "tests/http/support.h"

#define POSTGRES_PASSWORD "not-for-the-log"

typedef struct {
    char url[128], folder[128], programs[128];
    unsigned port;
    uid_t user; /* It refuses to run as root. */
    pid_t pid;
} postgres;

/* It lasts until the test program ends, and each call empties it: creating one takes seconds. */
postgres *postgres_fresh(void);
/* As a crash would: it must recover from its log when it starts again. */
void postgres_crash(postgres *database);
void postgres_start(postgres *database);
/* Returns the first value of the first row as a number, or 0. */
long postgres_execute(const postgres *database, const char *sql);

#endif
