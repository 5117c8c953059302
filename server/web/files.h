/* The table that server/web/embed writes at build time. */
#ifndef SERVER_WEB_FILES_H
#define SERVER_WEB_FILES_H

#include <stddef.h>

typedef struct {
    const char *path; /* NULL in the last row. */
    const char *etag;
    const unsigned char *bytes;
    size_t length;
} web_file;

extern const web_file WEB_FILES[];

#endif
