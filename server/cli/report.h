/* Results as text for people. The answer goes to standard output, warnings to standard error. */
#ifndef SERVER_CLI_REPORT_H
#define SERVER_CLI_REPORT_H

#include "api/api.h"
#include "api/json/value.h"

void cli_report(const char *task, const api_value *result);
void cli_report_warnings(const api_value *result);
void cli_report_stats(const api_outcome *outcome);

#endif
