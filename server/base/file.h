#ifndef SERVER_BASE_FILE_H
#define SERVER_BASE_FILE_H

#include "server/base/text.h"

/* Reads a small file, such as a key or a list of tokens. On failure, says why in `error`. */
bool read_small_file(text *contents, const char *path, text *error);

#endif
