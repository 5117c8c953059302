/* A cell is a number if it is one under either convention: 1,234.5 or 1.234,5. The cells that are
 * numbers under only one decide for the whole file. */
#include "api/file/sheet.h"

enum {
    GROUP = 3,
    SPREADSHEET_DIGITS = 12, /* From this length on, a spreadsheet shows an exponent unasked. */
};

static const char *const UNKNOWN_WORDS[] = {"?", "null", "none", "na", "n/a", "nan", NULL};

static size_t count_digits(const char *at, const char *end) {
    return (size_t)(api_after_digits(at, end) - at);
}

static const char *after_sign(api_span text) {
    return text.start + (text.length > 0 && (*text.start == '-' || *text.start == '+'));
}

static bool is_group_mark(char c, char decimal_mark) {
    return c != decimal_mark && (c == ',' || c == '.' || c == ' ' || c == '\'' || c == '_');
}

/* The end of the digits at `at`, with any groups of three after them. */
static const char *after_groups(const char *at, const char *end, char decimal_mark) {
    size_t digits = count_digits(at, end);
    bool may_group = digits > 0 && digits <= GROUP && *at != '0';
    at += digits;
    if (!may_group || at == end || !is_group_mark(*at, decimal_mark)) {
        return at;
    }
    for (char mark = *at; at < end && *at == mark && count_digits(at + 1, end) == GROUP;) {
        at += 1 + GROUP;
    }
    return at;
}

static bool is_number_under(api_span text, char decimal_mark) {
    const char *first = after_sign(text), *end = text.start + text.length;
    const char *at = after_groups(first, end, decimal_mark);
    bool has_digits = at > first;
    if (has_digits && at < end && *at == '/') { /* But 01/02 is a date. */
        bool is_padded = (*first == '0' && at > first + 1) || (at + 2 < end && at[1] == '0');
        return !is_padded && at + 1 < end && after_groups(at + 1, end, decimal_mark) == end;
    }
    if (at < end && *at == decimal_mark) {
        size_t places = count_digits(at + 1, end);
        has_digits = decimal_mark == '.' ? has_digits || places > 0 : has_digits && places > 0;
        at += 1 + places;
    }
    if (at < end && (*at == 'e' || *at == 'E')) {
        at = after_sign((api_span){at + 1, (size_t)(end - at - 1)});
        return has_digits && at < end && at + count_digits(at, end) == end;
    }
    return has_digits && at == end;
}

/* Spreadsheets keep a number as text by writing "12", ="12" or '12. */
static api_span unwrap(api_span text) {
    for (text = api_trim(text); text.length > 1; text = api_trim(text)) {
        char first = text.start[0];
        if ((first == '"' || first == '\'') && text.start[text.length - 1] == first) {
            text = (api_span){text.start + 1, text.length - 2};
        } else if (first == '\'' || (first == '=' && text.start[1] == '"')) {
            text = (api_span){text.start + 1, text.length - 1};
        } else {
            break;
        }
    }
    return text;
}

sheet_cell sheet_cell_of(api_span text) {
    text = unwrap(text);
    sheet_cell cell = {text, CELL_NUMBER, ANY_DECIMAL, false};
    const char *first = after_sign(text), *end = text.start + text.length;
    if (first < end && first + count_digits(first, end) == end) {
        return cell;
    }
    cell.conventions = (is_number_under(text, '.') ? DECIMAL_POINT : 0) |
                       (is_number_under(text, ',') ? DECIMAL_COMMA : 0);
    for (const char *at = first; at < end && !cell.has_marks; at++) {
        cell.has_marks = is_group_mark(*at, '\0');
    }
    if (cell.conventions == 0) {
        cell.kind = text.length == 0 ? CELL_EMPTY : CELL_TEXT;
        for (size_t i = 0; UNKNOWN_WORDS[i]; i++) {
            cell.kind = api_span_is(text, UNKNOWN_WORDS[i]) ? CELL_UNKNOWN : cell.kind;
        }
    }
    return cell;
}

/* A column of floats writes its indices as 3.0, 3,00 or 3.0e+00. But 3.000 may be thousands. */
static bool is_integral_float(const sheet_cell *cell, int64_t *index) {
    char text[32];
    if (cell->text.length >= sizeof text || (cell->has_marks && cell->conventions == ANY_DECIMAL)) {
        return false;
    }
    char *comma = memchr(memcpy(text, cell->text.start, cell->text.length), ',', cell->text.length);
    if (comma) {
        *comma = '.';
    }
    fmpq_t number;
    fmpq_init(number);
    api_digit_limit limit = api_digit_limit_of(sizeof text);
    bool is_index = api_parse_number(number, NULL, (api_span){text, cell->text.length}, &limit) ==
                        API_NUMBER_READ &&
                    fmpz_is_one(fmpq_denref(number)) && fmpz_fits_si(fmpq_numref(number));
    *index = is_index ? fmpz_get_si(fmpq_numref(number)) : 0;
    fmpq_clear(number);
    return is_index;
}

bool sheet_cell_is_index(const sheet_cell *cell, int64_t *index) {
    return cell->kind == CELL_NUMBER &&
           (api_is_small_integer(index, cell->text) || is_integral_float(cell, index)) &&
           *index >= -API_MAX_INDEX && *index <= API_MAX_INDEX;
}

size_t sheet_cell_leading_digits(const sheet_cell *cell) {
    return count_digits(after_sign(cell->text), cell->text.start + cell->text.length);
}

bool sheet_cell_has_leading_zero(const sheet_cell *cell) {
    return cell->kind == CELL_NUMBER && *cell->text.start == '0' &&
           sheet_cell_leading_digits(cell) > 1;
}

static bool has_character(const sheet_cell *cell, char c) {
    return memchr(cell->text.start, c, cell->text.length) != NULL;
}

typedef struct {
    const sheet_cell *cell; /* The first of its kind. */
    size_t line, count;
} witness;

typedef struct {
    witness only[DECIMAL_COMMA + 1]; /* By convention. */
    witness either;                  /* 1,234 and 1.234 */
    witness spaced;                  /* 1 234 */
    witness plain, long_plain;
} evidence;

static witness *witness_for(evidence *e, const sheet_cell *cell) {
    if (!cell->has_marks) {
        return sheet_cell_leading_digits(cell) > GROUP + 1 ? &e->long_plain : &e->plain;
    }
    if (cell->conventions != ANY_DECIMAL) {
        return &e->only[cell->conventions];
    }
    return has_character(cell, ',') || has_character(cell, '.') ? &e->either : &e->spaced;
}

static evidence gather_evidence(const api_sheet *sheet, size_t skipped) {
    evidence e = {0};
    for (const sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        for (size_t j = skipped; j < row->count; j++) {
            witness *w = row->cells[j].kind == CELL_NUMBER ? witness_for(&e, row->cells + j) : NULL;
            if (w && w->count++ == 0) {
                w->cell = row->cells + j;
                w->line = row->line;
            }
        }
    }
    return e;
}

/* Every mark in the file is followed by exactly three digits. */
static unsigned decide_by_habit(const api_sheet *sheet, const evidence *e) {
    const char *quoted = api_quote(sheet->pool, e->either.cell->text);
    bool is_point = has_character(e->either.cell, '.');
    bool looks_grouped = e->plain.count > 0 && e->long_plain.count == 0 && e->either.count > 1;
    if (sheet->separator == ';' ||
        (is_point ? looks_grouped && sheet->separator != ',' : e->long_plain.count > 0)) {
        sheet_fail(e->either.line,
                   "has %s, whose mark may set off thousands or decimals; say which with "
                   "decimal=point or decimal=comma",
                   quoted);
    }
    rg_warn(sheet->job->context, "the mark in %s was read as %s; if it is not, set decimal=comma",
            quoted, is_point ? "a decimal point" : "a thousands separator");
    return DECIMAL_POINT;
}

void sheet_choose_convention(api_sheet *sheet, size_t skipped) {
    evidence e = gather_evidence(sheet, skipped);
    const witness *point = &e.only[DECIMAL_POINT], *comma = &e.only[DECIMAL_COMMA];
    if (e.spaced.count > 0 && has_character(e.spaced.cell, ' ')) {
        const char *quoted = api_quote(sheet->pool, e.spaced.cell->text);
        if (e.long_plain.count > 0) {
            sheet_fail(e.spaced.line, "has %s; put a separator there, or take the space out",
                       quoted);
        }
        rg_warn(sheet->job->context, "the space in %s was read as a thousands separator", quoted);
    }
    if (sheet->convention) {
        return;
    }
    if (point->count > 0 && comma->count > 0) {
        sheet_fail(comma->line,
                   "has %s, with a decimal comma, but line %zu has %s; write all numbers one way",
                   api_quote(sheet->pool, comma->cell->text), point->line,
                   api_quote(sheet->pool, point->cell->text));
    }
    if (comma->count > 0 && has_character(comma->cell, ',') &&
        (sheet->separator == ' ' || sheet->row_count == 1)) {
        rg_warn(sheet->job->context,
                "the comma in %s was not read as a separator; if it is one, "
                "part all the terms in the same way",
                api_quote(sheet->pool, comma->cell->text));
    }
    sheet->convention = comma->count > 0                          ? DECIMAL_COMMA
                        : point->count > 0 || e.either.count == 0 ? DECIMAL_POINT
                                                                  : decide_by_habit(sheet, &e);
}

static api_span without_marks(const api_sheet *sheet, api_span text) {
    char decimal_mark = sheet->convention == DECIMAL_COMMA ? ',' : '.';
    char *plain = api_writer_room(sheet->scratch, text.length), *out = plain;
    for (size_t i = 0; i < text.length; i++) {
        if (text.start[i] == decimal_mark) {
            *out++ = '.';
        } else if (!is_group_mark(text.start[i], decimal_mark)) {
            *out++ = text.start[i];
        }
    }
    return (api_span){plain, (size_t)(out - plain)};
}

/* Its exponent stands for digits that were not written, in the way that spreadsheets drop them. */
static bool is_rounded(const sheet_cell *cell, const api_number_form *form) {
    bool is_long = (int64_t)form->digits - form->places >= SPREADSHEET_DIGITS;
    bool is_spreadsheet_style = memmem(cell->text.start, cell->text.length, "E+", 2) != NULL;
    return form->has_exponent && form->places < 0 && form->digits > 0 &&
           (is_spreadsheet_style ? is_long || form->has_point : is_long && form->has_point);
}

void sheet_refuse_cell(const api_sheet *sheet, api_number_status status, const sheet_cell *cell,
                       size_t line, size_t column) {
    api_fail_number(sheet->pool, status, cell->text, &sheet->limit,
                    rg_format(sheet->pool, "line %zu, cell %zu", line, column + 1), NULL);
}

void sheet_read_cell(api_sheet *sheet, api_table *table, const rg_exponent *index,
                     const sheet_cell *cell, size_t line, size_t column) {
    if (cell->kind == CELL_EMPTY || cell->kind == CELL_UNKNOWN) {
        return;
    }
    fmpq *number = api_table_add(table, index);
    api_number_form form;
    api_number_status status = API_NUMBER_MALFORMED;
    if (cell->conventions & sheet->convention) {
        api_span plain = cell->has_marks ? without_marks(sheet, cell->text) : cell->text;
        status = api_parse_number(number, &form, plain, &sheet->limit);
    }
    if (status != API_NUMBER_READ) {
        sheet_refuse_cell(sheet, status, cell, line, column);
    }
    const char *fault = is_rounded(cell, &form)
                            ? "has been rounded, so its last digits are lost; export the cells as "
                              "text, or write the number in full"
                            : api_element_fault(&sheet->job->domain, number);
    if (fault) {
        rg_fail(RG_INVALID_REQUEST, NULL, "line %zu, cell %zu is %s, which %s", line, column + 1,
                api_quote(sheet->pool, cell->text), fault);
    }
    api_watch_number(&table->rounding, sheet->pool, number, &form, cell->text);
}
