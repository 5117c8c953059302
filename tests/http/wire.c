#include "tests/http/wire.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void wire_close(wire *w) {
    if (w->fd >= 0) {
        close(w->fd);
        w->fd = -1;
    }
}

static void free_wire(void *memory) {
    wire *w = memory;
    wire_close(w);
    text_clear(&w->unread);
    free(w);
}

wire *wire_open(const service *s) {
    wire *w = must_allocate(sizeof *w);
    w->fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    text_add(&w->unread, "");
    at_tear_down(free_wire, w);
    struct sockaddr_in address = {AF_INET, htons((uint16_t)s->port), {htonl(INADDR_LOOPBACK)}, {0}};
    assert_int_equal(connect(w->fd, (struct sockaddr *)&address, sizeof address), 0);
    return w;
}

wire *wire_request(const service *s, const char *method, const char *path, const char *headers,
                   const char *body) {
    wire *w = wire_open(s);
    const char *token = s->token ? formatted("Authorization: Bearer %s\r\n", s->token) : "";
    assert_true(wire_send(w, formatted("%s %s HTTP/1.1\r\nHost: localhost\r\n%s%s"
                                       "Content-Length: %zu\r\n\r\n%s",
                                       method, path, token, headers, strlen(body), body)));
    return w;
}

bool wire_send(wire *w, const char *bytes) {
    return send(w->fd, bytes, strlen(bytes), MSG_NOSIGNAL) == (ssize_t)strlen(bytes);
}

/* False at the end of the stream. */
static bool read_more(wire *w, patience *p, const char *what) {
    char block[1 << 16];
    ssize_t count = recv(w->fd, block, sizeof block, MSG_DONTWAIT);
    if (count < 0 && errno == EAGAIN) {
        keep_waiting(p, what);
        return true;
    }
    text_add_bytes(&w->unread, block, count > 0 ? (size_t)count : 0);
    return count > 0;
}

static const char *take(wire *w, size_t length) {
    const char *taken = formatted("%.*s", (int)length, w->unread.data);
    w->unread.length -= length;
    memmove(w->unread.data, w->unread.data + length, w->unread.length + 1);
    return taken;
}

const char *wire_expect(wire *w, const char *mark) {
    const char *found;
    for (patience p = {0}; !(found = strstr(w->unread.data, mark));) {
        if (!read_more(w, &p, mark)) {
            fail_msg("the connection ended before \"%s\", with: %.900s", mark, w->unread.data);
        }
    }
    return take(w, (size_t)(found - w->unread.data) + strlen(mark));
}

const char *wire_expect_end(wire *w) {
    for (patience p = {0}; read_more(w, &p, "the connection to close");) {
    }
    return take(w, w->unread.length);
}
