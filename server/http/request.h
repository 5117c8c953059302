/* The life of a request, as libmicrohttpd's callbacks. `server` is the http_server. */
#ifndef SERVER_HTTP_REQUEST_H
#define SERVER_HTTP_REQUEST_H

#include "server/http/exchange.h"

void *request_begin(void *server, const char *target, struct MHD_Connection *mhd);
enum MHD_Result request_step(void *server, struct MHD_Connection *mhd, const char *decoded_path,
                             const char *method, const char *version, const char *upload,
                             size_t *upload_size, void **state);
void request_end(void *server, struct MHD_Connection *mhd, void **state,
                 enum MHD_RequestTerminationCode reason);

/* Logs and frees the connection's request, if it has one. */
void request_release(connection *c);

#endif
