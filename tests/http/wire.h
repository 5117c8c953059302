/* A bare connection to a service, for requests that no client library would send, and for answers
 * that are read bit by bit. It lasts until the end of the test. */
#ifndef TESTS_HTTP_WIRE_H
#define TESTS_HTTP_WIRE_H

#include "tests/http/service.h"

typedef struct {
    int fd;
    text unread;
} wire;

wire *wire_open(const service *s);
/* Opens one and sends a whole request. Each of `headers` ends in \r\n. */
wire *wire_request(const service *s, const char *method, const char *path, const char *headers,
                   const char *body);
/* False if the service has closed the connection. */
bool wire_send(wire *w, const char *bytes);
/* Reads up to the end of `mark`, and returns all that. Fails if the connection ends first. */
const char *wire_expect(wire *w, const char *mark);
/* Reads until the service closes the connection, and returns all that. */
const char *wire_expect_end(wire *w);
void wire_close(wire *w);

#endif
