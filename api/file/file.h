/* Terms as people save and paste them. docs/files.md has the rules. */
#ifndef API_FILE_FILE_H
#define API_FILE_FILE_H

#include "api/job.h"

/* The parameters that only a file takes. The list ends with NULL. */
extern const char *const api_file_fields[];

/* Reads job->file, and sets job->offset and job->input. */
rg_terms api_read_file(api_job *job);

#endif
