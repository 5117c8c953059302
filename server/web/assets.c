#include "server/web/assets.h"

#include <string.h>

#include "server/web/files.h"

static const struct {
    const char *extension, *content_type;
} CONTENT_TYPES[] = {
    {".html", "text/html; charset=utf-8"}, {".js", "text/javascript; charset=utf-8"},
    {".css", "text/css; charset=utf-8"},   {".svg", "image/svg+xml"},
    {".yaml", "application/yaml"},
};

static const char *content_type_of(const char *path) {
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < sizeof CONTENT_TYPES / sizeof *CONTENT_TYPES; i++) {
        if (strcmp(extension, CONTENT_TYPES[i].extension) == 0) {
            return CONTENT_TYPES[i].content_type;
        }
    }
    return "application/octet-stream";
}

bool web_find_asset(web_asset *asset, const char *path) {
    const char *wanted = strcmp(path, "/") == 0 ? "/index.html" : path;
    for (const web_file *file = WEB_FILES; file->path; file++) {
        if (strcmp(file->path, wanted) == 0) {
            *asset = (web_asset){content_type_of(wanted), file->etag, file->bytes, file->length};
            return true;
        }
    }
    return false;
}
