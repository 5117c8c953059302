/* SHA-256, cut to the 128 bits that the store keeps. */
#ifndef SERVER_BASE_DIGEST_H
#define SERVER_BASE_DIGEST_H

#include "api/api.h"

enum { DIGEST_BYTES = 16, DIGEST_SIZE = 2 * DIGEST_BYTES + 1 };

/* Of the parts with a NUL between each two, in hexadecimal. Only the last may hold a NUL itself. */
void digest_parts(char digest[DIGEST_SIZE], const api_bytes *parts, size_t count);
void digest_string(char digest[DIGEST_SIZE], const char *string);

#endif
