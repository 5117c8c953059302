#include "server/http/tokens.h"

#include <nettle/memops.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "server/base/file.h"

static api_bytes trimmed(const char *string) {
    string += strspn(string, " \t");
    size_t length = strlen(string);
    while (length > 0 && strchr(" \t", string[length - 1])) {
        length--;
    }
    return (api_bytes){(char *)string, length};
}

static bool is_printable_word(api_bytes token) {
    for (size_t i = 0; i < token.length; i++) {
        if (token.data[i] <= ' ' || token.data[i] > '~') {
            return false;
        }
    }
    return true;
}

/* Returns the number of the first line that is not a token, or 0. */
static size_t read_lines(token_set *tokens, char *rest) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    if (strncmp(rest, byte_order_mark, strlen(byte_order_mark)) == 0) {
        rest += strlen(byte_order_mark);
    }
    for (size_t number = 1; rest; number++) {
        char *line = strsep(&rest, "\n");
        size_t length = strlen(line);
        if (length > 0 && line[length - 1] == '\r') {
            line[length - 1] = '\0';
        }
        api_bytes token = trimmed(line);
        if (token.length == 0 || token.data[0] == '#') {
            continue;
        }
        if (!is_printable_word(token)) {
            return number;
        }
        tokens->digests = must_resize(tokens->digests, (tokens->count + 1) * DIGEST_SIZE);
        digest_parts(tokens->digests[tokens->count++], &token, 1);
    }
    return 0;
}

bool tokens_load(token_set *tokens, const char *path, text *error) {
    text contents = {0};
    if (!read_small_file(&contents, path, error)) {
        return false;
    }
    token_set loaded = {0};
    size_t bad_line =
        strlen(contents.data) < contents.length ? 1 : read_lines(&loaded, contents.data);
    explicit_bzero(contents.data, contents.length);
    text_clear(&contents);
    if (bad_line > 0) {
        text_format(error, "line %zu of %s is not a token, which is printable ASCII with no spaces",
                    bad_line, path);
    } else if (loaded.count == 0) {
        text_format(error, "%s holds no token; write one on each line", path);
    } else {
        tokens_clear(tokens);
        *tokens = loaded;
        return true;
    }
    tokens_clear(&loaded);
    return false;
}

void tokens_clear(token_set *tokens) {
    free(tokens->digests);
    *tokens = (token_set){0};
}

bool tokens_identify(const token_set *tokens, const char *authorization, char owner[DIGEST_SIZE]) {
    static const char scheme[] = "Bearer ";
    if (!authorization || strncasecmp(authorization, scheme, strlen(scheme)) != 0) {
        return false;
    }
    char digest[DIGEST_SIZE];
    api_bytes token = trimmed(authorization + strlen(scheme));
    digest_parts(digest, &token, 1);
    int is_known = 0;
    for (size_t i = 0; i < tokens->count; i++) {
        is_known |= memeql_sec(tokens->digests[i], digest, DIGEST_SIZE);
    }
    copy_string(owner, DIGEST_SIZE, is_known ? digest : "");
    return is_known;
}
