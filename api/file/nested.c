/* Terms in brackets, as Python, NumPy, Mathematica, Maple, Sage and PARI/GP print them. */
#include "api/file/sheet.h"
#include "core/poly/monomial.h"

static const char OPENING[] = "[{(", CLOSING[] = "]})";

enum { MOST_CALLS = 2 };

static bool is_in(char c, const char *characters) {
    return c != '\0' && strchr(characters, c);
}

/* A copy with spaces for comments, whose brackets do not count. */
static api_span blank_comments(rg_pool *pool, api_span text) {
    char *copy = rg_duplicate(pool, text.start, text.length + 1, 1);
    for (char *line = copy; *line;) {
        size_t length = strcspn(line, "\n");
        size_t kept = sheet_without_comment((api_span){line, length}).length;
        memset(line + kept, ' ', length - kept);
        line += length + (line[length] == '\n');
    }
    return (api_span){copy, text.length};
}

/* The bracket that the text's last one closes, or NULL. */
static const char *find_opening(const char *start, const char *last) {
    size_t depth = 0;
    for (size_t i = (size_t)(last - start) + 1; i-- > 0;) {
        depth += is_in(start[i], CLOSING);
        if (is_in(start[i], OPENING) && --depth == 0) {
            return start + i;
        }
    }
    return NULL;
}

/* It starts with a number or a bracket, or has two numbers side by side, or one in brackets. Only
 * the name before the terms may have that, as in "Out[3]=". */
static bool may_hold_terms(api_span line, bool is_name) {
    line = api_trim(line);
    char before = '\0'; /* The last character that is no joint or sign. */
    for (const char *at = line.start; at < line.start + line.length; at++) {
        if (api_is_digit(*at) && (at == line.start || !api_is_digit(at[-1])) &&
            (before == '\0' || api_is_digit(before) || (!is_name && is_in(before, OPENING)))) {
            return true;
        }
        bool is_sign =
            *at == '-' && (at == line.start || !api_is_digit(at[-1])); /* Not a date's. */
        if (!is_sign && !is_in(*at, " \t,;+\"'")) {
            before = *at;
        }
    }
    return is_name && line.length > 0 &&
           (api_is_digit(before) || is_in(*line.start, OPENING) ||
            line.start[line.length - 1] == ',');
}

/* Titles, and then a name such as "terms = array". */
static bool is_preamble(const char *at, const char *end) {
    for (const char *line_end; (line_end = memchr(at, '\n', (size_t)(end - at)));
         at = line_end + 1) {
        if (may_hold_terms((api_span){at, (size_t)(line_end - at)}, false)) {
            return false;
        }
    }
    return !may_hold_terms((api_span){at, (size_t)(end - at)}, true);
}

static bool is_pair(char opening, char closing) {
    return strchr(OPENING, opening) - OPENING == strchr(CLOSING, closing) - CLOSING;
}

/* A brace, a name and a colon. Its other fields must not be skipped as titles and notes. */
static void refuse_disguised_json(const char *text) {
    for (const char *at = text; (at = strchr(at, '{'));) {
        at += 1 + strspn(at + 1, " \t\n\"'\\");
        size_t name = strspn(at, "abcdefghijklmnopqrstuvwxyz_");
        if (name > 0 && at[name + strspn(at + name, " \"'\\")] == ':') {
            rg_fail(RG_MALFORMED_REQUEST, NULL,
                    "the body looks like a JSON request, but that must start with { and then a "
                    "name in double quotes, as in {\"terms\": [1, 1, 2, 3, 5]}");
        }
    }
}

bool sheet_enter_brackets(api_sheet *sheet) {
    if (!strpbrk(sheet->text.start, CLOSING)) {
        return false;
    }
    api_span whole = blank_comments(sheet->pool, sheet->text), text = whole;
    refuse_disguised_json(whole.start);
    char opening = '('; /* Round ones may be a call's: array([1, 2]). */
    for (int calls = 0; calls <= MOST_CALLS && opening == '('; calls++) {
        const char *last = text.start + text.length;
        while (last > text.start && (api_is_space(last[-1]) || is_in(last[-1], ";.:"))) {
            last--;
        }
        const char *first =
            last > text.start && is_in(*--last, CLOSING) ? find_opening(text.start, last) : NULL;
        if (!first || !is_pair(*first, *last) || !is_preamble(text.start, first)) {
            break;
        }
        opening = *first;
        sheet->text = text = (api_span){first + 1, (size_t)(last - first - 1)};
        sheet->first_line =
            1 + sheet_count_line_ends((api_span){whole.start, (size_t)(first - whole.start)});
        sheet->is_bracketed = true;
    }
    const char *inner = api_trim(text).start;
    return sheet->is_bracketed && is_in(*inner, OPENING);
}

typedef struct {
    api_sheet *sheet;
    const char *at, *end;
    size_t line, column;
    api_table table;
    rg_monomial index;
    size_t *shape;
} reader;

static char peek(reader *r) {
    for (; r->at < r->end && api_is_space(*r->at); r->at++) {
        r->column = *r->at == '\n' ? 0 : r->column;
        r->line += *r->at == '\n';
    }
    return *(r->at < r->end ? r->at : "");
}

static bool ends_word(char c) {
    return api_is_space(c) || is_in(c, ",[]{}()");
}

_Noreturn static void fail_expecting(const reader *r, const char *what) {
    sheet_fail(r->line, "has %s where %s should be",
               api_quote(r->sheet->pool, (api_span){r->at, rg_min(12, strcspn(r->at, "\n"))}),
               what);
}

static api_span take_word(reader *r) {
    api_span word = {r->at, 0};
    while (r->at < r->end && !ends_word(*r->at)) {
        r->at++;
    }
    word.length = (size_t)(r->at - word.start);
    return word;
}

static void read_items(reader *r, int depth, char closing);

static void read_item(reader *r, int depth) {
    bool is_last_level = depth + 1 == r->table.dimension;
    if (is_in(*r->at, OPENING) && !is_last_level) {
        char closing = CLOSING[strchr(OPENING, *r->at++) - OPENING];
        read_items(r, depth + 1, closing);
        r->at++;
        return;
    }
    const char *start = r->at;
    sheet_cell cell = sheet_cell_of(take_word(r));
    if (cell.kind == CELL_EMPTY || (!is_last_level && cell.kind != CELL_UNKNOWN)) {
        r->at = start;
        fail_expecting(r, is_last_level ? "a number" : "a row in brackets");
    }
    if (sheet_cell_has_leading_zero(&cell) && start[-1] == ',') {
        sheet_fail(r->line, "has %s after a comma, as if in a number; take such commas out",
                   api_quote(r->sheet->pool, cell.text));
    }
    sheet_read_cell(r->sheet, &r->table, r->index, &cell, r->line, r->column++);
}

/* Stops at `closing`, which is NUL for the end of the text. */
static void read_items(reader *r, int depth, char closing) {
    for (r->index[depth] = 0; peek(r) != closing; r->index[depth]++) {
        if (strncmp(r->at, "...", 3) == 0) {
            r->at += 3;
            if (peek(r) != closing) {
                sheet_fail(r->line, "leaves terms out with an ellipsis; print them all");
            }
            break;
        }
        if (r->at == r->end || is_in(*r->at, CLOSING)) {
            fail_expecting(r, closing ? rg_format(r->sheet->pool, "\"%c\"", closing) : "a row");
        }
        read_item(r, depth);
        r->at += peek(r) == ',';
    }
    r->shape[depth] = rg_max(r->shape[depth], r->index[depth]);
}

api_table sheet_read_nested(api_sheet *sheet, size_t *shape) {
    api_span text = sheet->text;
    reader r = {sheet, text.start, text.start + text.length, sheet->first_line, .shape = shape};
    size_t words = 0, depth = 1;
    for (const char *at = r.at; at < r.end; at++) {
        words += !ends_word(*at) && ends_word(at[-1]);
        depth +=
            words == 0 ? (size_t)(is_in(*at, OPENING) - (is_in(*at, CLOSING) && depth > 1)) : 0;
    }
    sheet->convention = DECIMAL_POINT;
    r.table = api_table_new(sheet->job, api_limit_dimension(sheet->job, depth, NULL), words);
    read_items(&r, 0, '\0');
    r.table.row_count = r.index[0];
    return r.table;
}
