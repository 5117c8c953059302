/* The page's files and openapi.yaml, built into the program. They need no token. */
#ifndef SERVER_WEB_ASSETS_H
#define SERVER_WEB_ASSETS_H

#include <stdbool.h>
#include <stddef.h>

/* The Content-Security-Policy to send with each: the page reaches its own origin and no other. */
#define WEB_CONTENT_SECURITY_POLICY                                                                \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "                    \
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

/* All of it is static. */
typedef struct {
    const char *content_type;
    const char *etag; /* With its quotes. It changes when the bytes do. */
    const unsigned char *bytes;
    size_t length;
} web_asset;

/* `path` is "/", "/assets/NAME" or "/openapi.yaml". False for any other. */
bool web_find_asset(web_asset *asset, const char *path);

#endif
