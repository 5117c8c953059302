/* Bearer tokens. Only their digests are kept, and a token's digest is the owner of its jobs. */
#ifndef SERVER_HTTP_TOKENS_H
#define SERVER_HTTP_TOKENS_H

#include "server/base/digest.h"
#include "server/base/text.h"

typedef struct {
    char (*digests)[DIGEST_SIZE];
    size_t count;
} token_set;

/* One token a line; blank lines and lines that start with # are skipped. A file with no token is an
 * error. On failure, `tokens` stays as it was. */
bool tokens_load(token_set *tokens, const char *path, text *error);
void tokens_clear(token_set *tokens);

/* `authorization` is the header's value. The time taken tells nothing about the tokens. */
bool tokens_identify(const token_set *tokens, const char *authorization, char owner[DIGEST_SIZE]);

#endif
