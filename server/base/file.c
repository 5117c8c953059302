#include "server/base/file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { MAX_FILE_BYTES = 16 << 20 };

bool read_small_file(text *contents, const char *path, text *error) {
    FILE *file = fopen(path, "re");
    int cause = file ? 0 : errno;
    text_add(contents, "");
    while (file && !cause && !feof(file)) {
        char block[4096];
        text_add_bytes(contents, block, fread(block, 1, sizeof block, file));
        cause = ferror(file) ? errno : contents->length > MAX_FILE_BYTES ? EFBIG : 0;
    }
    if (file) {
        fclose(file);
    }
    if (cause) {
        text_format(error, "cannot read %s: %s", path, strerror(cause));
        text_clear(contents);
    }
    return !cause;
}
