#include "server/store/rows.h"

#include <string.h>

enum { JOB_COLUMN_COUNT = 17 };

size_t row_write(sql_value values[SQL_MAX_VALUES], const store *s, const job_record *job) {
    const sql_value row[] = {
        sql_text(job->id),
        sql_text(job->owner),
        sql_text(job->task),
        sql_integer(job->created_at),
        sql_integer(job->lease),
        sql_text(job_status_name(job->status)),
        sql_integer(job->lane),
        sql_integer(job->losses),
        sql_integer(job->started_at),
        sql_integer(job->finished_at),
        sql_text(job->progress.phase),
        sql_integer((int64_t)job->progress.staircase_size),
        sql_integer((int64_t)job->progress.relations),
        sql_integer((int64_t)job->progress.queries),
        sql_integer(job->error_status),
        sql_bytes(job->stats),
        sql_bytes(job->error),
        sql_bytes(job->sequel),
        sql_bytes(job->result),
        sql_integer((int64_t)(s->settings.lease_seconds * 1e6)),
    };
    memset(values, 0, SQL_MAX_VALUES * sizeof *values);
    memcpy(values, row, sizeof row);
    return sizeof row / sizeof *row;
}

static void read_job(store *s, job_record *job, const sql_value *column) {
    char status[WORD_SIZE];
    sql_read_string(job->id, sizeof job->id, *column++);
    sql_read_string(job->owner, sizeof job->owner, *column++);
    sql_read_string(job->task, sizeof job->task, *column++);
    job->created_at = (column++)->integer;
    job->lease = (column++)->integer;
    sql_read_string(status, sizeof status, *column++);
    int64_t lane = (column++)->integer;
    if (!job_status_named(&job->status, status) || lane < 0 || lane >= LANE_COUNT) {
        sql_fail(s, STORE_UNAVAILABLE, "job %s has an unknown status or lane", job->id);
        return;
    }
    job->lane = (job_lane)lane;
    job->losses = (column++)->integer;
    job->started_at = (column++)->integer;
    job->finished_at = (column++)->integer;
    sql_read_string(job->progress.phase, sizeof job->progress.phase, *column++);
    job->progress.staircase_size = (uint64_t)(column++)->integer;
    job->progress.relations = (uint64_t)(column++)->integer;
    job->progress.queries = (uint64_t)(column++)->integer;
    job->error_status = (int)(column++)->integer;
    sql_read_bytes(s, &job->stats, *column++);
    sql_read_bytes(s, &job->error, *column);
}

void row_read_next(store *s, void *next, const sql_value *columns) {
    job_record **job = next;
    read_job(s, (*job)++, columns);
}

void row_read_whole(store *s, void *job, const sql_value *columns) {
    job_record *record = job;
    read_job(s, record, columns);
    sql_read_bytes(s, &record->sequel, columns[JOB_COLUMN_COUNT]);
    sql_read_bytes(s, &record->result, columns[JOB_COLUMN_COUNT + 1]);
}

static void note_dropped_request(store *s, void *unused, const sql_value *columns) {
    (void)unused;
    s->has_dropped_request = true;
    s->has_dropped_secret |= columns[0].integer != 0;
}

void row_settle(store *s, const char *id, job_status status, job_lane lane) {
    if (status == JOB_QUEUED) {
        s->queued_at_most++;
        sql_announce(s, NOTICE_QUEUED, (char[]){(char)('0' + lane), '\0'});
    } else if (status == JOB_RUNNING) {
        sql_announce(s, NOTICE_PROGRESS, id);
    } else {
        sql_query(s, "DELETE FROM requests WHERE job = $1 RETURNING may_hold_secret",
                  SQL_PARAMETERS(sql_text(id)), note_dropped_request, NULL);
        sql_announce(s, NOTICE_ENDED, id);
    }
}
