#include "server/base/digest.h"

#include <nettle/sha2.h>
#include <string.h>

#include "server/base/text.h"

void digest_parts(char digest[DIGEST_SIZE], const api_bytes *parts, size_t count) {
    struct sha256_ctx hash;
    sha256_init(&hash);
    for (size_t i = 0; i < count; i++) {
        if (i > 0) {
            sha256_update(&hash, 1, (const uint8_t *)"");
        }
        if (parts[i].length > 0) {
            sha256_update(&hash, parts[i].length, (const uint8_t *)parts[i].data);
        }
    }
    uint8_t bytes[DIGEST_BYTES];
    sha256_digest(&hash, sizeof bytes, bytes);
    write_hex(digest, bytes, sizeof bytes);
}

void digest_string(char digest[DIGEST_SIZE], const char *string) {
    digest_parts(digest, &(api_bytes){(char *)string, strlen(string)}, 1);
}
