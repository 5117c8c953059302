/* A file is read in steps, a source file for each:
 *
 *   clean.c      bytes to plain text
 *   nested.c     brackets around everything; brackets within them end here
 *   rows.c       lines to rows, and rows to cells
 *   separator.c  which character parts the cells
 *   frame.c      titles, notes and labels are taken off
 *   cell.c       cells to numbers, under one convention for "." and ","
 *   file.c       the shape of the rows, and the table that they stand for
 *
 * Where two readings are both likely, a step refuses and names the parameter that decides. Where
 * one is far likelier, it takes that one and warns. */
#ifndef API_FILE_SHEET_H
#define API_FILE_SHEET_H

#include "api/read/table.h"

typedef enum { CELL_EMPTY, CELL_UNKNOWN, CELL_NUMBER, CELL_TEXT } sheet_cell_kind;

/* The conventions for numbers, as bits: 1,234.5 and 1.234,5. */
enum { DECIMAL_POINT = 1, DECIMAL_COMMA = 2, ANY_DECIMAL = 3 };

typedef struct {
    api_span text;
    sheet_cell_kind kind;
    uint8_t conventions; /* Those under which it is a number. */
    bool has_marks;      /* It has a point, a comma or another mark between its digits. */
} sheet_cell;

typedef struct {
    size_t line;
    api_span text;  /* Without comment, ellipsis, brackets and label. */
    api_span whole; /* The line, for messages. */
    api_span label; /* Its start is NULL if there is none. */
    sheet_cell *cells;
    size_t count;        /* Without empty cells at the end. */
    size_t first_column; /* Of cells[0] in the file, from 0. */
    bool ends_in_comma, ends_in_ellipsis, precedes_ellipsis;
} sheet_row;

typedef enum {
    LABELS_DETECTED,
    LABELS_NONE,
    LABELS_ROWS,
    LABELS_COLUMNS,
    LABELS_BOTH
} sheet_labels;

typedef struct {
    api_job *job;
    rg_pool *pool;
    api_span text;
    size_t first_line; /* Of `text`. */
    bool is_bracketed;

    char separator; /* ' ' stands for any run of white space; 0 until it is known. */
    bool is_separator_given;
    unsigned convention; /* 0 until it is known. */
    sheet_labels labels;

    sheet_row *rows;
    size_t row_count;
    sheet_cell *cells;
    size_t skipped_lines, skip_warnings;
    bool has_row_labels, has_column_labels;
    bool is_headed_by_index; /* The first column is called n, or the like. */
    int64_t first_index[2];  /* From the labels of the rows and of the columns. */

    api_digit_limit limit;
    api_writer *scratch;
} api_sheet;

/* Fails with RG_INVALID_REQUEST; the message follows "line N". */
_Noreturn void sheet_fail(size_t line, const char *format, ...) RG_FORMAT(2, 3);

/* UTF-8 with \n for line ends, ASCII for the typographer's marks, and a NUL after it. */
api_span sheet_clean(rg_pool *pool, api_span bytes);

/* Narrows the text to what lies within brackets around everything, if there are such. Returns
 * whether there are further brackets in it. */
bool sheet_enter_brackets(api_sheet *sheet);
/* `shape` has room for RG_MAX_DIMENSION sides. */
api_table sheet_read_nested(api_sheet *sheet, size_t *shape);

size_t sheet_count_line_ends(api_span text);
api_span sheet_without_comment(api_span line);
void sheet_find_rows(api_sheet *sheet, bool semicolon_ends_row);
/* Makes the rows' cells anew. */
void sheet_split(api_sheet *sheet, char separator);
/* Finds the rows and splits them. */
void sheet_choose_separator(api_sheet *sheet);
/* After framing, looks for marks inside numbers that were taken for separators. Returns whether it
 * has made each row one number again. */
bool sheet_rejoin_numbers(api_sheet *sheet, bool has_shape, bool is_indexed);

/* Leaves only rows of data, without their labels. */
void sheet_frame(api_sheet *sheet);
/* Whether the first cells count up by one, from *first; and takes them off as labels. */
bool sheet_first_column_counts(const api_sheet *sheet, int64_t *first);
void sheet_take_row_labels(api_sheet *sheet);
/* For a grid whose first row or column may be labels that nothing marks as such. */
void sheet_warn_of_labels(const api_sheet *sheet);

sheet_cell sheet_cell_of(api_span text);
bool sheet_cell_is_index(const sheet_cell *cell, int64_t *index);
/* How many digits come before the first mark; and whether they start with a needless zero. */
size_t sheet_cell_leading_digits(const sheet_cell *cell);
bool sheet_cell_has_leading_zero(const sheet_cell *cell);
/* From the cells of each row but the first `skipped`. */
void sheet_choose_convention(api_sheet *sheet, size_t skipped);
_Noreturn void sheet_refuse_cell(const api_sheet *sheet, api_number_status status,
                                 const sheet_cell *cell, size_t line, size_t column);
/* Adds the cell's number to the table, unless it is an unknown term. */
void sheet_read_cell(api_sheet *sheet, api_table *table, const rg_exponent *index,
                     const sheet_cell *cell, size_t line, size_t column);

#endif
