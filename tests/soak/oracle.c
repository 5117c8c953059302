#include <microhttpd.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/soak/work.h"

enum { DELAY_MICROSECONDS = 3000 };

static enum MHD_Result answer(void *user, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *upload,
                              size_t *upload_size, void **state) {
    (void)user, (void)method, (void)version, (void)upload, (void)upload_size;
    if (!*state) {
        *state = connection;
        return MHD_YES;
    }
    char *rest, term[32];
    long slope = strtol(path + 1, &rest, 10), index = strtol(rest + 1, NULL, 10);
    size_t length = (size_t)snprintf(term, sizeof term, "%ld", slope * index + 1);
    usleep(DELAY_MICROSECONDS);
    struct MHD_Response *response =
        MHD_create_response_from_buffer(length, term, MHD_RESPMEM_MUST_COPY);
    enum MHD_Result result = MHD_queue_response(connection, MHD_HTTP_OK, response);
    MHD_destroy_response(response);
    return result;
}

struct MHD_Daemon *line_oracle_start(unsigned *port) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    struct MHD_Daemon *daemon =
        MHD_start_daemon(MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_THREAD_PER_CONNECTION, 0, NULL,
                         NULL, answer, NULL, MHD_OPTION_SOCK_ADDR, &address, MHD_OPTION_END);
    *port = daemon ? MHD_get_daemon_info(daemon, MHD_DAEMON_INFO_BIND_PORT)->port : 0;
    return daemon;
}
