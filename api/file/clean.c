#include "api/file/sheet.h"

static const struct {
    const char *start;
    const char *kind;
} SIGNATURES[] = {
    {"PK\3\4", "a workbook or a zip archive"},
    {"\xD0\xCF\x11\xE0", "a workbook"},
    {"\x1F\x8B", "compressed with gzip"},
    {"%PDF-", "a PDF document"},
    {"{\\rtf", "rich text"},
};

static const struct {
    uint32_t first, last;
    const char *plain;
} MARKS[] = {
    {'\r', '\r', "\n"},    {'\v', '\f', "\n"},      {0x1a, 0x1a, ""},        {0x85, 0x85, "\n"},
    {0xa0, 0xa0, " "},     {0x2000, 0x200a, " "},   {0x200b, 0x200f, ""},    {0x2010, 0x2013, "-"},
    {0x2018, 0x2019, "'"}, {0x201c, 0x201e, "\""},  {0x2026, 0x2026, "..."}, {0x2028, 0x2029, "\n"},
    {0x202a, 0x202e, ""},  {0x202f, 0x202f, " "},   {0x2044, 0x2044, "/"},   {0x2060, 0x2060, ""},
    {0x2212, 0x2212, "-"}, {0x22ee, 0x22f1, "..."}, {0x3000, 0x3000, " "},   {0x3001, 0x3001, ","},
    {0xfeff, 0xfeff, ""},
};

static void require_text(api_span bytes) {
    for (size_t i = 0; i < sizeof SIGNATURES / sizeof *SIGNATURES; i++) {
        size_t length = strlen(SIGNATURES[i].start);
        if (bytes.length >= length && memcmp(bytes.start, SIGNATURES[i].start, length) == 0) {
            rg_fail(RG_MALFORMED_REQUEST, NULL,
                    "the file is %s; save the terms as CSV or as plain text", SIGNATURES[i].kind);
        }
    }
    const char *nul = memchr(bytes.start, '\0', bytes.length);
    if (nul) {
        rg_fail(RG_MALFORMED_REQUEST, NULL,
                "the file is not text: byte %zu is a NUL; save the terms as CSV or as plain text",
                (size_t)(nul - bytes.start) + 1);
    }
}

static bool is_utf8(const char *at, const char *end) {
    uint32_t character;
    for (size_t length = 1; at < end; at += length) {
        length = *at & 0x80 ? api_utf8_decode(&character, at, end) : 1;
        if (length == 0) {
            return false;
        }
    }
    return true;
}

/* The Windows code pages agree on these marks. Their letters only ever stand in titles. */
static uint32_t from_code_page(unsigned char byte) {
    switch (byte) {
    case 0x85:
        return 0x2026;
    case 0x91:
    case 0x92:
        return '\'';
    case 0x93:
    case 0x94:
        return '"';
    case 0x96:
        return '-';
    default:
        return byte < 0x80 || byte >= 0xa0 ? byte : 0xfffd;
    }
}

static char *put_plain(char *out, uint32_t character) {
    enum { FULL_WIDTH_FIRST = 0xff01, FULL_WIDTH_LAST = 0xff5e };
    for (size_t i = 0; i < sizeof MARKS / sizeof *MARKS; i++) {
        if (character >= MARKS[i].first && character <= MARKS[i].last) {
            return stpcpy(out, MARKS[i].plain);
        }
    }
    if (character >= FULL_WIDTH_FIRST && character <= FULL_WIDTH_LAST) {
        character -= FULL_WIDTH_FIRST - '!';
    }
    return out + api_utf8_encode(out, character);
}

/* Maple, Mathematica and bc break a long number with a backslash. The line ends that are taken out
 * are put back after the line, so that later lines keep their numbers. */
static size_t join_broken_lines(char *text) {
    char *out = text;
    size_t owed = 0;
    for (const char *at = text; *at; at++) {
        if (at[0] == '\\' && at[1] == '\n') {
            at += 1 + strspn(at + 2, " >") * (out > text && api_is_digit(out[-1]));
            owed++;
            continue;
        }
        *out++ = *at;
        for (; *at == '\n' && owed > 0; owed--) {
            *out++ = '\n';
        }
    }
    *out = '\0';
    return (size_t)(out - text);
}

api_span sheet_clean(rg_pool *pool, api_span bytes) {
    require_text(bytes);
    const char *at = bytes.start, *end = at + bytes.length;
    bool is_legacy = !is_utf8(at, end);
    char *text = rg_alloc_raw(pool, (is_legacy ? 3 : 1) * bytes.length + 1, 1), *out = text;
    while (at < end) {
        uint32_t character = (unsigned char)*at;
        if ((character >= ' ' && character < 0x80) || character == '\n') {
            *out++ = *at++;
        } else if (character == '\r' && at + 1 < end && at[1] == '\n') {
            at++;
        } else {
            at += is_legacy ? 1 : api_utf8_decode(&character, at, end);
            out = put_plain(out, is_legacy ? from_code_page((unsigned char)character) : character);
        }
    }
    *out = '\0';
    return (api_span){text, strstr(text, "\\\n") ? join_broken_lines(text) : (size_t)(out - text)};
}
