/* The encodings that a body may come in. Legacy code pages are left to the file reader, since only
 * titles and a few marks are outside ASCII there. */
#include "api/read/request.h"

typedef struct {
    size_t width; /* Bytes in a code unit. */
    bool is_big_endian;
} encoding;

static uint32_t unit_at(const char *at, encoding e) {
    uint32_t unit = 0;
    for (size_t i = 0; i < e.width; i++) {
        unit = unit << 8 | (unsigned char)at[e.is_big_endian ? i : e.width - 1 - i];
    }
    return unit;
}

/* With a mark, or with mostly ASCII among its first characters. */
static bool is_in(api_span body, encoding e) {
    enum { SAMPLE = 256 };
    size_t count = rg_min(body.length / e.width, SAMPLE), ascii = 0;
    if (count > 0 && unit_at(body.start, e) == 0xfeff) {
        return true;
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t unit = unit_at(body.start + i * e.width, e);
        ascii += unit > 0 && unit < 0x80;
    }
    return count > 1 && 2 * ascii > count;
}

static api_span convert(rg_pool *pool, api_span body, encoding e) {
    const char *at = body.start, *end = at + body.length;
    char *text = rg_alloc_raw(pool, 2 * body.length, 1);
    size_t length = 0;
    while ((size_t)(end - at) >= e.width) {
        uint32_t character = unit_at(at, e);
        at += e.width;
        if (e.width == 2 && character >> 10 == 0x36 && end - at >= 2 &&
            unit_at(at, e) >> 10 == 0x37) {
            character = 0x10000 + ((character & 0x3ff) << 10 | (unit_at(at, e) & 0x3ff));
            at += 2;
        }
        bool is_valid = character <= 0x10ffff && character >> 11 != 0x1b;
        length += api_utf8_encode(text + length, is_valid ? character : 0xfffd);
    }
    if (at < end) {
        rg_fail(RG_MALFORMED_REQUEST, NULL,
                "the body is UTF-%zu but stops in the middle of a character; send it as binary "
                "data, or save it as UTF-8",
                8 * e.width);
    }
    return (api_span){text, length};
}

api_span api_decode_body(rg_pool *pool, api_span body) {
    static const encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    static const char mark[] = "\uFEFF";
    bool has_nul = memchr(body.start, '\0', rg_min(body.length, 1024)) != NULL;
    for (size_t i = 0; has_nul && i < sizeof wide / sizeof *wide; i++) {
        if (is_in(body, wide[i])) {
            body = convert(pool, body, wide[i]);
            break;
        }
    }
    while (body.length >= strlen(mark) && memcmp(body.start, mark, strlen(mark)) == 0) {
        body = (api_span){body.start + strlen(mark), body.length - strlen(mark)};
    }
    return body;
}
