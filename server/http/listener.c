#include "server/http/listener.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_PORT = 65535, LOOPBACK_NET = 127 };

static bool split(listener *l, const char *where, const char **port) {
    const char *colon = strrchr(where, ':');
    if (!colon) {
        return false;
    }
    *port = colon + 1;
    size_t digits = strlen(*port), length = (size_t)(colon - where);
    if (digits == 0 || digits > 5 || strspn(*port, "0123456789") != digits) {
        return false;
    }
    l->port = (unsigned)strtoul(*port, NULL, 10);
    bool has_brackets = length > 2 && where[0] == '[' && colon[-1] == ']';
    snprintf(l->host, sizeof l->host, "%.*s", (int)length - 2 * has_brackets, where + has_brackets);
    if (length == 0) {
        copy_string(l->host, sizeof l->host, "0.0.0.0");
    }
    return l->port <= MAX_PORT && (has_brackets || !strchr(l->host, ':'));
}

static bool is_loopback(const struct sockaddr_storage *address) {
    if (address->ss_family == AF_INET) {
        return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 == LOOPBACK_NET;
    }
    return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)address)->sin6_addr);
}

bool listener_resolve(listener *l, const char *where, text *error) {
    *l = (listener){0};
    const char *port;
    if (!split(l, where, &port)) {
        text_format(error,
                    "--listen takes HOST:PORT, as in 127.0.0.1:8080 or [::1]:8080, not \"%s\"",
                    where);
        return false;
    }
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found;
    int code = getaddrinfo(l->host, port, &hints, &found);
    if (code != 0) {
        text_format(error, "cannot listen on %s: %s", where, gai_strerror(code));
        return false;
    }
    /* Of a name's addresses, IPv4 is the one that every client tries. */
    const struct addrinfo *chosen = found;
    for (const struct addrinfo *each = found; each; each = each->ai_next) {
        chosen = each->ai_family == AF_INET && chosen->ai_family != AF_INET ? each : chosen;
    }
    if (chosen) {
        memcpy(&l->address, chosen->ai_addr, chosen->ai_addrlen);
        l->address_size = chosen->ai_addrlen;
    }
    l->is_loopback = is_loopback(&l->address);
    freeaddrinfo(found);
    return true;
}

int listener_open(listener *l, text *error) {
    struct sockaddr *address = (struct sockaddr *)&l->address;
    int fd = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
        bind(fd, address, l->address_size) != 0 || listen(fd, SOMAXCONN) != 0 ||
        getsockname(fd, address, &l->address_size) != 0) {
        text_format(error, "cannot listen on port %u of %s: %s; choose another with --listen",
                    l->port, l->host, strerror(errno));
        if (fd >= 0) {
            close(fd);
        }
        return -1;
    }
    l->port = ntohs(address->sa_family == AF_INET ? ((struct sockaddr_in *)address)->sin_port
                                                  : ((struct sockaddr_in6 *)address)->sin6_port);
    return fd;
}
