/* Lines become rows, without comments and ornaments, and rows are split into cells. */
#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

#include "api/file/sheet.h"

/* Room for more is made as they come, since the lines may be blank. */
enum { MOST_ROWS_AHEAD = 1 << 20 };

/* They start with "#", but are cells. */
static const char *const SPREADSHEET_ERRORS[] = {"#N/A",  "#NUM!",  "#VALUE!", "#DIV/0!",
                                                 "#REF!", "#NAME?", "#NULL!",  NULL};

void sheet_fail(size_t line, const char *format, ...) {
    char message[sizeof((rg_error *)NULL)->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    rg_fail(RG_INVALID_REQUEST, NULL, "line %zu %s", line, message);
}

static bool starts_with(const char *at, const char *word) {
    return strncasecmp(at, word, strlen(word)) == 0;
}

/* Within a line, "#" starts a comment if it stands apart or before a word; "###" is a cell that was
 * too narrow. "%", "//" and a code fence start one only at the head of a line. */
static bool starts_comment(const char *at, bool is_first) {
    if (*at != '#') {
        return is_first && (*at == '%' || starts_with(at, "//") || starts_with(at, "```"));
    }
    for (size_t i = 0; SPREADSHEET_ERRORS[i]; i++) {
        if (starts_with(at, SPREADSHEET_ERRORS[i])) {
            return false;
        }
    }
    if (is_first) {
        size_t hashes = strspn(at, "#");
        return hashes < 3 || !at[hashes] || !strchr(",;\t", at[hashes]);
    }
    return api_is_space(at[-1]) && (at[1] == ' ' || api_is_letter(at[1]));
}

api_span sheet_without_comment(api_span line) {
    const char *first = api_trim(line).start, *end = line.start + line.length;
    for (const char *at = first; at && at < end; at = memchr(at + 1, '#', (size_t)(end - at - 1))) {
        if (starts_comment(at, at == first)) {
            return (api_span){line.start, (size_t)(at - line.start)};
        }
    }
    return line;
}

static char last_of(api_span text) {
    return *(text.length > 0 ? text.start + text.length - 1 : "");
}

static api_span trim_end(api_span text, const char *characters) {
    while (text.length > 0 && strchr(characters, last_of(text))) {
        text.length--;
    }
    return text;
}

/* "...", ". . ." or "etc."; but 0.333... is a decimal that goes on, and stays to be refused. */
static bool cut_ellipsis(api_span *text) {
    api_span whole = trim_end(*text, " \t,;"), rest = trim_end(whole, ". \t");
    size_t dots = 0;
    for (size_t i = rest.length; i < whole.length; i++) {
        dots += whole.start[i] == '.';
    }
    if (rest.length >= 3 && starts_with(rest.start + rest.length - 3, "etc")) {
        rest.length -= 3;
    } else if (dots < 2 || (rest.start[rest.length] == '.' && api_is_digit(last_of(rest)) &&
                            last_of(trim_end(rest, "0123456789")) == '.')) {
        return false;
    }
    *text = trim_end(rest, " \t,;");
    return true;
}

/* "3 | 1 3 3 1": the only bar of a line sets off its label. */
static bool cut_label_at_bar(sheet_row *row) {
    api_span text = api_trim(row->text);
    const char *bar = memchr(text.start, '|', text.length);
    if (!bar || memrchr(text.start, '|', text.length) != bar) {
        return false;
    }
    row->label = api_trim((api_span){text.start, (size_t)(bar - text.start)});
    row->text = api_trim((api_span){bar + 1, text.length - (size_t)(bar + 1 - text.start)});
    return true;
}

/* "n = 3: ", "Row 2: ", "3: ", "a(3) = " or "terms := ". */
static void cut_label(sheet_row *row) {
    api_span text = api_trim(row->text);
    const char *mark = NULL, *end = text.start + text.length;
    bool is_worded = text.length > 0 && api_is_letter(*text.start);
    for (const char *at = text.start; at < end && !strchr(",;\t\"|", *at); at++) {
        if (*at == ':' && (is_worded || api_is_space(at[1]))) {
            mark = at;
            break;
        }
        mark = *at == '=' && is_worded && !mark ? at : mark;
    }
    if (!mark) {
        return;
    }
    const char *after = mark + 1 + (mark[1] == '=');
    api_span rest = api_trim((api_span){after, (size_t)(end - after)});
    /* In "n=0,1,2" and "k=0 k=1" the sign is part of a cell. */
    if (rest.length > 0 && (*mark == ':' || !memchr(rest.start, '=', rest.length)) &&
        (*mark == ':' || api_is_space(mark[1]) || !api_is_letter(mark[-1]))) {
        row->label = api_trim((api_span){text.start, (size_t)(mark - text.start)});
        row->text = rest;
    }
}

/* Sage and PARI/GP print each row of a matrix in brackets, and Markdown between bars. */
static api_span without_row_brackets(api_span text) {
    api_span inner = trim_end(api_trim(text), " \t,;");
    if (inner.length >= 2 && ((*inner.start == '[' && last_of(inner) == ']') ||
                              (*inner.start == '{' && last_of(inner) == '}') ||
                              (*inner.start == '|' && last_of(inner) == '|'))) {
        return (api_span){inner.start + 1, inner.length - 2};
    }
    return text;
}

/* Nothing but separators; or a rule. */
static bool is_blank(api_span text) {
    return trim_end(text, " \t,;|\"").length == 0 ||
           (text.length >= 3 && trim_end(text, " \t|-=+:_").length == 0);
}

static void add_row(api_sheet *sheet, size_t line, api_span text) {
    if (is_blank(text)) {
        return;
    }
    sheet_row row = {.line = line, .text = text, .whole = api_trim(text)};
    if (sheet->separator == '|' || !cut_label_at_bar(&row)) {
        cut_label(&row);
    }
    row.text = without_row_brackets(row.text);
    row.ends_in_ellipsis = cut_ellipsis(&row.text);
    row.text = trim_end(row.text, " \t");
    api_span before_comma = trim_end(row.text, " \t,");
    row.ends_in_comma = before_comma.length + 1 == row.text.length ||
                        (last_of(row.text) == ',' &&
                         trim_end((api_span){row.text.start, row.text.length - 1}, " \t").length ==
                             before_comma.length);
    if (row.text.length == 0 && sheet->row_count > 0) {
        sheet->rows[sheet->row_count - 1].precedes_ellipsis = true;
    } else if (row.text.length > 0) {
        sheet->rows = rg_reserve(sheet->pool, sheet->rows, sheet->row_count + 1, sizeof row);
        sheet->rows[sheet->row_count++] = row;
    } else {
        sheet_fail(line, "is an ellipsis, so the first term's index is not known; remove it");
    }
}

/* Excel's "sep=;" */
static bool take_separator_line(api_sheet *sheet, api_span text) {
    const char *at = text.start + (*text.start == '"');
    if (!starts_with(at, "sep=") || at + 4 >= text.start + text.length ||
        !strchr(",;\t| ", at[4])) {
        return false;
    }
    if (!sheet->is_separator_given) {
        sheet->separator = at[4];
        sheet->is_separator_given = true;
    }
    return true;
}

size_t sheet_count_line_ends(api_span text) {
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++) {
        count += text.start[i] == '\n';
    }
    return count;
}

void sheet_find_rows(api_sheet *sheet, bool semicolon_ends_row) {
    sheet->row_count = 0;
    size_t line_count = sheet_count_line_ends(sheet->text) + 1;
    sheet->rows = rg_reserve(sheet->pool, sheet->rows, rg_min(line_count, MOST_ROWS_AHEAD),
                             sizeof *sheet->rows);
    const char *at = sheet->text.start, *end = at + sheet->text.length;
    for (size_t line = sheet->first_line; at < end; line++) {
        const char *line_end = memchr(at, '\n', (size_t)(end - at));
        line_end = line_end ? line_end : end;
        api_span text = sheet_without_comment((api_span){at, (size_t)(line_end - at)});
        at = line_end + 1;
        if (sheet->row_count == 0 && take_separator_line(sheet, text)) {
            continue;
        }
        for (const char *cut; semicolon_ends_row && (cut = memchr(text.start, ';', text.length));) {
            add_row(sheet, line, (api_span){text.start, (size_t)(cut - text.start)});
            text = (api_span){cut + 1, text.length - (size_t)(cut + 1 - text.start)};
        }
        add_row(sheet, line, text);
    }
}

static bool is_separator(char c, char separator) {
    return c == separator || (separator == ' ' && c == '\t');
}

/* Takes the next cell's text off `rest`, with the separator after it. */
static api_span take_cell(api_span *rest, char separator) {
    *rest = separator == ' ' ? api_trim(*rest) : *rest;
    size_t length = 0;
    for (bool is_quoted = false;
         length < rest->length && (is_quoted || !is_separator(rest->start[length], separator));
         length++) {
        is_quoted ^= rest->start[length] == '"';
    }
    api_span cell = {rest->start, length};
    length += length < rest->length;
    *rest = (api_span){rest->start + length, rest->length - length};
    return separator == ' ' || rest->length == 0 ? trim_end(cell, ",; \t") : cell;
}

void sheet_split(api_sheet *sheet, char separator) {
    size_t total = 0;
    sheet->separator = separator;
    sheet->cells =
        rg_reserve(sheet->pool, sheet->cells, 2 * sheet->row_count + 1, sizeof *sheet->cells);
    for (sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        size_t count = 0;
        row->count = 0;
        for (api_span rest = row->text; rest.length > 0;) {
            sheet_cell cell = sheet_cell_of(take_cell(&rest, separator));
            if (cell.kind != CELL_EMPTY || separator != ' ') {
                sheet->cells =
                    rg_reserve(sheet->pool, sheet->cells, total + count + 1, sizeof cell);
                sheet->cells[total + count++] = cell;
                row->count = cell.kind != CELL_EMPTY ? count : row->count;
            }
        }
        total += row->count;
    }
    sheet->cells = rg_reserve(sheet->pool, sheet->cells, total + 1, sizeof *sheet->cells);
    sheet_cell *cells = sheet->cells;
    for (sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        row->cells = cells;
        cells += row->count;
    }
}
