/* A job_record to and from its row. */
#ifndef SERVER_STORE_ROWS_H
#define SERVER_STORE_ROWS_H

#include "server/store/sql.h"

#define JOB_COLUMNS                                                                                \
    "id, owner, task, created_at, lease, status, lane, losses, started_at, finished_at, phase, "   \
    "staircase_size, relations, queries, error_status, stats, error"

/* Fills $1 to $17 with JOB_COLUMNS, $18 and $19 with sequel and result, and $20 with the length of
 * a lease. Returns how many that is; the rest of `values` is left at SQL_END. */
size_t row_write(sql_value values[SQL_MAX_VALUES], const store *s, const job_record *job);
/* Reads JOB_COLUMNS into **next, a job_record, and moves *next on. */
void row_read_next(store *s, void *next, const sql_value *columns);
/* Reads JOB_COLUMNS, sequel and result into a job_record. */
void row_read_whole(store *s, void *job, const sql_value *columns);

/* Tells the nodes of a job's new state, and drops its request if it has ended. */
void row_settle(store *s, const char *id, job_status status, job_lane lane);

#endif
