#include "tests/http/client.h"

#include <curl/curl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TIMEOUT_SECONDS = 180 };

static size_t gather(char *bytes, size_t size, size_t count, void *out) {
    text_add_bytes(out, bytes, size * count);
    return size * count;
}

void client_call(reply *answer, const client_request *request) {
    *answer = (reply){0};
    text_add(&answer->head, "");
    text_add(&answer->body, "");
    struct curl_slist *headers = NULL;
    for (const char *const *header = request->headers; header && *header; header++) {
        headers = curl_slist_append(headers, *header);
    }
    CURL *curl = curl_easy_init();
    curl_easy_setopt(curl, CURLOPT_URL, request->url);
    curl_easy_setopt(curl, CURLOPT_PATH_AS_IS, 1L);
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)TIMEOUT_SECONDS);
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, request->method);
    curl_easy_setopt(curl, CURLOPT_NOBODY, (long)(strcmp(request->method, "HEAD") == 0));
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, gather);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, &answer->body);
    curl_easy_setopt(curl, CURLOPT_HEADERDATA, &answer->head);
    if (request->ca_file) {
        curl_easy_setopt(curl, CURLOPT_CAINFO, request->ca_file);
    }
    if (request->body) {
        size_t length = request->body_length ? request->body_length : strlen(request->body);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)length);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, request->body);
    }
    if (curl_easy_perform(curl) == CURLE_OK) {
        curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &answer->status);
        answer->json =
            json_loadb(answer->body.data, answer->body.length, JSON_REJECT_DUPLICATES, NULL);
    }
    curl_easy_cleanup(curl);
    curl_slist_free_all(headers);
}

void reply_clear(reply *answer) {
    text_clear(&answer->head);
    text_clear(&answer->body);
    json_decref(answer->json);
    *answer = (reply){0};
}

json_t *json_at(json_t *root, const char *path) {
    while (root && *path) {
        size_t length = strcspn(path, "/");
        root = json_is_array(root) ? json_array_get(root, strtoul(path, NULL, 10))
                                   : json_object_getn(root, path, length);
        path += length + (path[length] == '/');
    }
    return root;
}

const char *reply_string(const reply *answer, const char *path) {
    const char *string = json_string_value(json_at(answer->json, path));
    return string ? string : "";
}

double reply_number(const reply *answer, const char *path) {
    json_t *number = json_at(answer->json, path);
    return json_is_number(number) ? json_number_value(number) : NAN;
}

bool reply_has_header(const reply *answer, const char *start) {
    for (const char *line = answer->head.data; (line = strchr(line, '\n'));) {
        if (strncasecmp(++line, start, strlen(start)) == 0) {
            return true;
        }
    }
    return false;
}
