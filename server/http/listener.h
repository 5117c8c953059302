#ifndef SERVER_HTTP_LISTENER_H
#define SERVER_HTTP_LISTENER_H

#include <netdb.h>

#include "server/base/text.h"

typedef struct {
    char host[NI_MAXHOST]; /* As it was given, without brackets. */
    struct sockaddr_storage address;
    socklen_t address_size;
    bool is_loopback;
    unsigned port; /* After listener_open, the real one even if 0 was asked for. */
} listener;

/* `where` is HOST:PORT, [IPV6]:PORT, or :PORT for every IPv4 address. */
bool listener_resolve(listener *l, const char *where, text *error);
/* Returns the listening socket, or -1. */
int listener_open(listener *l, text *error);

#endif
