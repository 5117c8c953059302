/* Which character parts the cells. A comma or a space may also stand inside a number, so those two
 * are trusted last, and checked again once the rows' shape is known. */
#include "api/file/sheet.h"

enum { GROUP = 3 };

/* What stands between the values of a line. */
enum {
    HAS_BAR = 1 << 0,
    HAS_SEMICOLON = 1 << 1,
    HAS_TAB = 1 << 2,
    HAS_BARE_COMMA = 1 << 3,
    HAS_SPACED_COMMA = 1 << 4,
    HAS_GAP = 1 << 5,       /* Spaces between numbers, */
    HAS_GROUP_GAP = 1 << 6, /* or one that may set off thousands. */
    HAS_MIXED_COMMAS = 1 << 7,
    HAS_GAP_WITHOUT_TAB = 1 << 8,
    HAS_LETTER = 1 << 9,
    HAS_DIGIT = 1 << 10,
};

static bool is_joint(char c) {
    return c == ' ' || c == '\t' || c == ',' || c == ';' || c == '|';
}

/* A run of joints with a value on each side. */
static unsigned classify_joint(const char *at, const char *after) {
    size_t length = (size_t)(after - at), spaces = 0;
    for (size_t i = 0; i < length; i++) {
        spaces += api_is_space(at[i]);
    }
    if (memchr(at, '|', length) || memchr(at, ';', length)) {
        return memchr(at, '|', length) ? HAS_BAR : HAS_SEMICOLON;
    }
    if (spaces < length) {
        return spaces > 0 ? HAS_SPACED_COMMA : HAS_BARE_COMMA;
    }
    if (memchr(at, '\t', length)) {
        return HAS_TAB;
    }
    if (!strchr("0123456789.\"'?", at[-1]) || !strchr("0123456789.\"'?+-", *after)) {
        return 0;
    }
    bool may_group = length == 1 && api_is_digit(at[-1]) && strspn(after, "0123456789") == GROUP;
    return may_group ? HAS_GROUP_GAP : HAS_GAP;
}

static unsigned survey_line(api_span text) {
    unsigned found = 0;
    bool is_quoted = false;
    for (const char *at = text.start, *end = at + text.length; at < end;) {
        const char *after = at;
        while (!is_quoted && after < end && is_joint(*after)) {
            after++;
        }
        if (after > at) {
            found |= at > text.start && after < end ? classify_joint(at, after) : 0;
            at = after;
            continue;
        }
        bool is_exponent = (*at == 'e' || *at == 'E') && at > text.start && api_is_digit(at[-1]);
        found |= api_is_digit(*at) ? HAS_DIGIT : 0;
        found |= (api_is_letter(*at) && !is_exponent) || *at & 0x80 ? HAS_LETTER : 0;
        is_quoted ^= *at++ == '"';
    }
    found |= found & HAS_BARE_COMMA && found & HAS_SPACED_COMMA ? HAS_MIXED_COMMAS : 0;
    found |= found & (HAS_GAP | HAS_GROUP_GAP) && !(found & HAS_TAB) ? HAS_GAP_WITHOUT_TAB : 0;
    return found;
}

/* Titles have separators of their own, so the lines without words decide, if they are the rule. */
static unsigned survey(const api_sheet *sheet) {
    unsigned plain = 0, worded = 0;
    size_t plain_count = 0, worded_count = 0;
    for (const sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        unsigned found = survey_line(row->text);
        if (found & HAS_DIGIT && !(found & HAS_LETTER)) {
            plain |= found;
            plain_count++;
        } else if (found & HAS_DIGIT) {
            worded = worded_count++ == 0 ? found : worded & found;
            worded = row + 2 >= sheet->rows + sheet->row_count && !plain_count ? found : worded;
        }
    }
    return plain_count > 0 ? plain : worded;
}

typedef struct {
    size_t numbers, with_comma, grouped, decimal, long_plain, zero_led_groups;
    const sheet_cell *first;
    size_t line;
} comma_census;

static comma_census count_commas(const api_sheet *sheet) {
    comma_census c = {0};
    for (const sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        for (const sheet_cell *cell = row->cells; cell < row->cells + row->count; cell++) {
            const char *comma = memchr(cell->text.start, ',', cell->text.length);
            c.numbers += cell->kind == CELL_NUMBER;
            if (!comma || !api_is_digit(comma[1 + (comma[1] == '-')])) {
                c.long_plain += sheet_cell_leading_digits(cell) > GROUP && row->count > 2;
                continue;
            }
            if (c.with_comma++ == 0) {
                c.first = cell;
                c.line = row->line;
            }
            c.grouped += (cell->conventions & DECIMAL_POINT) != 0;
            c.decimal += (cell->conventions & DECIMAL_COMMA) != 0;
            c.zero_led_groups += comma[1] == '0';
        }
    }
    return c;
}

/* "987, 1,597, 2,584" has thousands; "1,1, 2, 3,5" was only typed loosely. */
static void split_at_mixed_commas(api_sheet *sheet) {
    sheet_split(sheet, ' ');
    comma_census c = count_commas(sheet);
    bool may_be_grouped = c.grouped == c.with_comma && c.long_plain == 0;
    bool may_be_decimal = c.decimal == c.with_comma && 2 * c.with_comma >= c.numbers;
    if (sheet->convention || !c.first ||
        (may_be_grouped && (c.with_comma > 1 || c.zero_led_groups > 0))) {
        return;
    }
    const char *quoted = api_quote(sheet->pool, c.first->text);
    if (may_be_grouped || may_be_decimal) {
        sheet_fail(c.line,
                   "has %s, which may be one number or more. Set decimal=%s if it is one, and "
                   "separator=comma if not",
                   quoted, may_be_grouped ? "point" : "comma");
    }
    if (c.grouped == c.with_comma || c.decimal == c.with_comma) {
        rg_warn(sheet->job->context, "the comma in %s was read as a separator, like the others",
                quoted);
    }
    sheet_split(sheet, ',');
}

static bool has_one_length(const api_sheet *sheet) {
    size_t length = 0;
    for (const sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        if (row->count > 0 && row->cells[row->count - 1].kind == CELL_NUMBER) {
            if (length > 0 && row->count != length) {
                return false;
            }
            length = row->count;
        }
    }
    return true;
}

/* Several tabs in a row leave cells empty, unless they only line the columns up. */
static void split_at_tabs(api_sheet *sheet, unsigned found) {
    sheet_split(sheet, '\t');
    if (found & HAS_GROUP_GAP || has_one_length(sheet)) {
        return;
    }
    sheet_split(sheet, ' ');
    if (!has_one_length(sheet)) {
        sheet_split(sheet, '\t');
    }
}

/* As in "1; 1, 1; 1, 2, 1" and [1,2;3,4]. Otherwise they part cells, which may have commas. */
static bool semicolons_end_rows(api_sheet *sheet, unsigned found) {
    if (found & (HAS_SPACED_COMMA | HAS_GAP) || (sheet->is_bracketed && found & HAS_BARE_COMMA)) {
        return true;
    }
    sheet_split(sheet, ';');
    comma_census c = count_commas(sheet);
    return sheet->row_count == 1 && c.decimal < c.with_comma && c.grouped < c.with_comma;
}

void sheet_choose_separator(api_sheet *sheet) {
    sheet_find_rows(sheet, false);
    if (sheet->is_separator_given) {
        sheet_split(sheet, sheet->separator);
        return;
    }
    unsigned found = survey(sheet);
    if (found & HAS_SEMICOLON && semicolons_end_rows(sheet, found)) {
        sheet_find_rows(sheet, true);
        sheet->is_bracketed = false;
        found = survey(sheet);
    }
    bool has_commas = found & HAS_SPACED_COMMA || (found & HAS_BARE_COMMA && !(found & HAS_GAP));
    if (found & (HAS_BAR | HAS_SEMICOLON)) {
        sheet_split(sheet, found & HAS_BAR ? '|' : ';');
    } else if (found & HAS_TAB && !(found & (HAS_GAP | HAS_GAP_WITHOUT_TAB | HAS_SPACED_COMMA))) {
        split_at_tabs(sheet, found);
    } else if (found & HAS_MIXED_COMMAS) {
        split_at_mixed_commas(sheet);
    } else if (has_commas && sheet->convention != DECIMAL_COMMA) {
        sheet_split(sheet, ',');
    } else if (found & (HAS_GAP | HAS_GROUP_GAP | HAS_TAB | HAS_SPACED_COMMA | HAS_LETTER)) {
        sheet_split(sheet, ' ');
    } else { /* One column, perhaps with empty ones beside it. */
        const char *last = sheet->row_count > 0 ? sheet->rows[sheet->row_count - 1].text.start : "";
        sheet_split(sheet, *(*last == ',' || *last == ';' ? last : "\t"));
    }
}

/* The text from the row's first cell to its last, as one cell. */
static sheet_cell joined(const sheet_row *row) {
    api_span first = row->cells[0].text, last = row->cells[row->count - 1].text;
    return sheet_cell_of((api_span){first.start, (size_t)(last.start + last.length - first.start)});
}

/* The first row of several cells, if every row would also read as one number. */
static const sheet_row *find_split_number(const api_sheet *sheet) {
    const sheet_row *first = NULL;
    unsigned conventions = ANY_DECIMAL;
    for (const sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        if (row->count == 0 || row->ends_in_comma || !(conventions &= joined(row).conventions)) {
            return NULL;
        }
        first = !first && row->count > 1 ? row : first;
    }
    return first;
}

/* The 000 of 1,000 or the 05 of 1,05: a cell with a leading zero, where not all are so wide. */
static const sheet_row *find_torn_number(const api_sheet *sheet, const sheet_cell **torn) {
    const sheet_row *found = NULL;
    size_t narrowest = SIZE_MAX;
    for (const sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        for (size_t j = row->count == 2 && sheet->separator == ' '; j < row->count; j++) {
            const sheet_cell *cell = row->cells + j;
            narrowest =
                cell->kind == CELL_NUMBER ? rg_min(narrowest, cell->text.length) : narrowest;
            if (!found && j > 0 && sheet_cell_has_leading_zero(cell) &&
                cell[-1].text.start + cell[-1].text.length + 1 == cell->text.start &&
                (sheet->separator == ',' || sheet_cell_leading_digits(cell) == GROUP)) {
                found = row;
                *torn = cell;
            }
        }
    }
    return found && narrowest < (*torn)->text.length ? found : NULL;
}

bool sheet_rejoin_numbers(api_sheet *sheet, bool has_shape, bool is_indexed) {
    if (sheet->is_separator_given || (sheet->separator != ',' && sheet->separator != ' ')) {
        return false;
    }
    const sheet_cell *cell = NULL;
    const sheet_row *torn = find_torn_number(sheet, &cell);
    const sheet_row *split = sheet->row_count > 1 ? find_split_number(sheet) : NULL;
    const char *name = sheet->separator == ',' ? "comma" : "space";
    if (split && (!has_shape || (torn && !is_indexed))) {
        rg_warn(sheet->job->context,
                "each line, such as %s, was read as one number; if it holds more, set separator=%s",
                api_quote(sheet->pool, joined(split).text), name);
        for (sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
            row->cells[0] = joined(row);
            row->count = 1;
        }
        sheet->separator = '\t';
        return true;
    }
    if (torn) {
        sheet_fail(torn->line,
                   "has the cell %s, which looks like the end of a number with a %s in it. Take "
                   "such marks out, or set separator=%s if it is a term",
                   api_quote(sheet->pool, cell->text), name, name);
    }
    if (split && !is_indexed) {
        rg_warn(sheet->job->context,
                "each line, such as %s, was read as a row; if it is one number, set separator=tab",
                api_quote(sheet->pool, joined(split).text));
    }
    return false;
}
