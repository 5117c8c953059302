openapi: 3.1.0
info:
  title: relguess
  version: 1.0.0
  summary: Finds the linear recurrence relations of sequences in one or many dimensions.
  description: |
    **Jobs.** `POST /v1/TASK` creates a job and waits for it, 30 s by default. The answer is 200 and
    the job if it succeeded, 202 and the job if it has not ended, and otherwise a problem.

    **Numbers** are exact. They come in as JSON numbers of any length or as strings, and go out as
    strings. Times are RFC 3339, and durations are seconds.

    **Files.** A body that starts with `{` and then `"` or `}` is a JSON request. Any other is a file
    of terms, whatever its `Content-Type`, and the other fields then come as query parameters.

    **Compatibility.** An unknown field in a request is an error. Responses may gain fields.

    Every route also answers `OPTIONS`, and each `GET` route answers `HEAD`.
servers:
  - url: /
security:
  - token: []
  - {}
tags:
  - { name: tasks, description: Each creates a job. }
  - { name: jobs, description: A job is visible only to the token that created it. }
  - { name: service, description: The service itself. }

paths:
  /v1/guess:
    post:
      operationId: guess
      tags: [tasks]
      summary: Find the linear recurrence relations of a sequence
      description: |
        Returns a Gröbner basis of the relations with constant coefficients, its staircase, and a
        verdict on how far each relation can be believed.
      parameters:
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/FileFields"
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/GuessRequest" }
            example: { terms: [0, 1, 1, 2, 3, 5, 8, 13] }
          text/plain:
            schema: { $ref: "#/components/schemas/File" }
      responses:
        "200":
          description: The job succeeded.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/GuessJob" }
        "202":
          description: The job has not ended, or `respond-async` was preferred.
          headers:
            Location: { $ref: "#/components/headers/Location" }
          content:
            application/json:
              schema: { $ref: "#/components/schemas/GuessJob" }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /v1/extend:
    post:
      operationId: extend
      tags: [tasks]
      summary: Compute further terms
      description: |
        Takes a `basis` with the terms on its staircase, or the `job` of a guess or of a holonomic
        recurrence in one dimension. Far indices are reached by powering.
      parameters:
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/FileFields"
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/ExtendRequest" }
            example: { basis: [x^2 - x - 1], terms: [0, 1], indices: [[100]] }
          text/plain:
            schema: { $ref: "#/components/schemas/File" }
      responses:
        "200":
          description: The job succeeded.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/ExtendJob" }
        "202":
          description: The job has not ended, or `respond-async` was preferred.
          headers:
            Location: { $ref: "#/components/headers/Location" }
          content:
            application/json:
              schema: { $ref: "#/components/schemas/ExtendJob" }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /v1/series:
    post:
      operationId: series
      tags: [tasks]
      summary: Find the rational generating function
      description: |
        The first term is the constant term of the series.
      parameters:
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/FileFields"
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/SeriesRequest" }
            example: { terms: [0, 1, 1, 2, 3, 5, 8, 13] }
          text/plain:
            schema: { $ref: "#/components/schemas/File" }
      responses:
        "200":
          description: The job succeeded.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/SeriesJob" }
        "202":
          description: The job has not ended, or `respond-async` was preferred.
          headers:
            Location: { $ref: "#/components/headers/Location" }
          content:
            application/json:
              schema: { $ref: "#/components/schemas/SeriesJob" }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /v1/decompose:
    post:
      operationId: decompose
      tags: [tasks]
      summary: Write a sequence as a sum of exponentials
      description: |
        The first term counts as u(0). Fails with `not_split` where the points are multiple or lie
        outside the field.
      parameters:
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/FileFields"
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/DecomposeRequest" }
            example: { terms: [2, 5, 13, 35, 97, 275, 793, 2315] }
          text/plain:
            schema: { $ref: "#/components/schemas/File" }
      responses:
        "200":
          description: The job succeeded.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/DecomposeJob" }
        "202":
          description: The job has not ended, or `respond-async` was preferred.
          headers:
            Location: { $ref: "#/components/headers/Location" }
          content:
            application/json:
              schema: { $ref: "#/components/schemas/DecomposeJob" }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /v1/change-order:
    post:
      operationId: changeOrder
      tags: [tasks]
      summary: Convert a Gröbner basis to another monomial order
      description: |
        The ideal must be zero-dimensional.
      parameters:
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/ChangeOrderRequest" }
            example: { variables: [x, y], basis: [x^2 - y, y^2 - x], from: drl, to: lex }
      responses:
        "200":
          description: The job succeeded.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/ChangeOrderJob" }
        "202":
          description: The job has not ended, or `respond-async` was preferred.
          headers:
            Location: { $ref: "#/components/headers/Location" }
          content:
            application/json:
              schema: { $ref: "#/components/schemas/ChangeOrderJob" }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /v1/syzygies:
    post:
      operationId: syzygies
      tags: [tasks]
      summary: Compute syzygies modulo truncation or vanishing at points
      description: |
        Returns the reduced basis of the rows p such that p times `matrix` is zero modulo `modulo`.
        This covers Hermite–Padé and multivariate Padé approximation, and vanishing ideals.
      parameters:
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/SyzygiesRequest" }
            example: { variables: [x], matrix: [[1 + x + 2*x^2 + 3*x^3], ["-1"]], modulo: { orders: [[4]] } }
      responses:
        "200":
          description: The job succeeded.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/SyzygiesJob" }
        "202":
          description: The job has not ended, or `respond-async` was preferred.
          headers:
            Location: { $ref: "#/components/headers/Location" }
          content:
            application/json:
              schema: { $ref: "#/components/schemas/SyzygiesJob" }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /v1/holonomic:
    post:
      operationId: holonomic
      tags: [tasks]
      summary: Find relations with polynomial coefficients
      description: |
        Searches order and degree, and returns the least that can be confirmed.
      parameters:
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/FileFields"
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/HolonomicRequest" }
            example: { terms: [1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796, 58786] }
          text/plain:
            schema: { $ref: "#/components/schemas/File" }
      responses:
        "200":
          description: The job succeeded.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/HolonomicJob" }
        "202":
          description: The job has not ended, or `respond-async` was preferred.
          headers:
            Location: { $ref: "#/components/headers/Location" }
          content:
            application/json:
              schema: { $ref: "#/components/schemas/HolonomicJob" }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /v1/jobs:
    get:
      operationId: listJobs
      tags: [jobs]
      summary: List jobs, newest first
      parameters:
        - name: status
          in: query
          schema: { $ref: "#/components/schemas/Status" }
        - name: limit
          in: query
          schema: { type: integer, minimum: 1, maximum: 1000, default: 50 }
        - name: cursor
          in: query
          description: The `next` of the page before.
          schema: { type: string }
      responses:
        "200":
          description: One page of jobs, without their results.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/JobList" }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /v1/jobs/{id}:
    parameters:
      - $ref: "#/components/parameters/JobId"
    get:
      operationId: getJob
      tags: [jobs]
      summary: Get a job
      description: "It waits only if `Prefer: wait=N` asks it to."
      parameters:
        - $ref: "#/components/parameters/Prefer"
      responses:
        "200":
          description: The job, whatever its status.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Job" }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }
    delete:
      operationId: deleteJob
      tags: [jobs]
      summary: Stop a job and forget it
      responses:
        "204":
          description: It is gone.
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /v1/jobs/{id}/cancel:
    parameters:
      - $ref: "#/components/parameters/JobId"
    post:
      operationId: cancelJob
      tags: [jobs]
      summary: Stop a job
      responses:
        "200":
          description: The job. One that had already ended is unchanged.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Job" }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /v1/jobs/{id}/events:
    parameters:
      - $ref: "#/components/parameters/JobId"
    get:
      operationId: watchJob
      tags: [jobs]
      summary: Follow a job
      description: |
        A `progress` event comes at each change and at least once a second, then one `done`. The
        data of each is a `JobSummary` on one line. A stream that ends without `done` was cut by
        a node that is shutting down: connect again.
      responses:
        "200":
          description: Server-sent events.
          content:
            text/event-stream:
              schema: { type: string }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /v1/jobs/{id}/terms:
    parameters:
      - $ref: "#/components/parameters/JobId"
    get:
      operationId: getTerms
      tags: [jobs]
      summary: Get the terms that an oracle has given
      responses:
        "200":
          description: The terms so far, of a failed or cancelled job too. None without an oracle.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Terms" }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /v1/algorithms:
    get:
      operationId: listAlgorithms
      tags: [service]
      summary: List the tasks and their algorithms
      responses:
        "200":
          description: What the service offers.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Algorithms" }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /v1/limits:
    get:
      operationId: getLimits
      tags: [service]
      summary: Get the limits
      responses:
        "200":
          description: The limits of this node.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Limits" }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /healthz:
    get:
      operationId: getHealth
      tags: [service]
      summary: Check that the process is alive
      security: []
      responses:
        "200":
          description: It is.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Health" }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /readyz:
    get:
      operationId: getReadiness
      tags: [service]
      summary: Check that the node takes jobs
      security: []
      responses:
        "200":
          description: It reaches its store, and is not shutting down. Otherwise the answer is 503.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Health" }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /metrics:
    get:
      operationId: getMetrics
      tags: [service]
      summary: Get metrics
      responses:
        "200":
          description: Prometheus text.
          content:
            text/plain:
              schema: { type: string }
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /openapi.yaml:
    get:
      operationId: getDescription
      tags: [service]
      summary: Get this description
      security: []
      responses:
        "200":
          description: OpenAPI 3.1.
          content:
            application/yaml:
              schema: { type: string }
        "304":
          description: "`If-None-Match` holds its `ETag`."
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

  /:
    get:
      operationId: getPage
      tags: [service]
      summary: Get the web page
      security: []
      responses:
        "200":
          description: The page. Its files are under `/assets/`, and need no token either.
          content:
            text/html:
              schema: { type: string }
        "304":
          description: "`If-None-Match` holds its `ETag`."
        4XX: { $ref: "#/components/responses/Problem" }
        5XX: { $ref: "#/components/responses/Problem" }

components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: Needed if the service was started with `--token-file`.

  parameters:
    JobId:
      name: id
      in: path
      required: true
      schema: { type: string }
    Prefer:
      name: Prefer
      in: header
      description: |
        `wait=N` waits up to N seconds for the job to end, and `wait_seconds` of `/v1/limits` at
        most. On a POST, `respond-async` always gets 202 once the job is accepted.
      schema: { type: string }
      example: wait=60
    IdempotencyKey:
      name: Idempotency-Key
      in: header
      description: A repeated key gives the same job, or `invalid_request` if the request differs.
      schema: { type: string, minLength: 1, maxLength: 255 }
    FileFields:
      name: fields
      in: query
      style: form
      explode: true
      description: |
        With a file as the body, each field of the JSON request may be a parameter, as in
        `?field=GF(7)&algorithm=bms&options.stop=5,0`. A value that starts with `[` or `{` is JSON.
        Those listed here say how to read the file.
      schema:
        type: object
        properties:
          format:
            type: string
            enum: [nested, indexed, triangle, list, grid]
            description: By default the first of these that fits.
          separator: { type: string, enum: [comma, semicolon, tab, space, bar] }
          decimal: { type: string, enum: [point, comma] }
          labels:
            type: string
            enum: [none, rows, columns, both]
            description: Which of a grid's rows and columns have labels.
        additionalProperties: { type: string }

  headers:
    Location:
      description: The job's path.
      required: true
      schema: { type: string }

  responses:
    Problem:
      description: The request is wrong, or the job failed.
      headers:
        Retry-After:
          description: With `queue_full` and `unavailable`, the seconds to wait.
          schema: { type: integer }
        WWW-Authenticate:
          description: With `unauthorized`.
          schema: { type: string }
        Allow:
          description: With `method_not_allowed`.
          schema: { type: string }
      content:
        application/problem+json:
          schema: { $ref: "#/components/schemas/Problem" }

  schemas:
    # Values

    Number:
      type: [number, string]
      description: |
        Exact, and of any length: `12`, `"-12"`, `"3/7"`, `"0.25"`; `0.1` is 1/10. An element of
        GF(p^k) is the integer in 0…p^k−1 whose base-p digits are its coefficients. Send a string
        wherever your JSON library would round.
    Integer:
      type: [integer, string]
      description: An integer of any length.
    Element:
      type: string
      pattern: ^-?[0-9]+(/[0-9]+)?$
      description: A fraction in lowest terms over Q, and an integer in 0…q−1 over GF(q).
    Elements: { type: array, items: { $ref: "#/components/schemas/Element" } }
    Count: { type: integer, minimum: 0 }
    Monomial:
      type: array
      items: { $ref: "#/components/schemas/Count" }
      description: An exponent for each variable. Monomials count from the first term.
    Monomials: { type: array, items: { $ref: "#/components/schemas/Monomial" } }
    MonomialInput:
      description: In one dimension a bare exponent will do.
      anyOf:
        - $ref: "#/components/schemas/Integer"
        - { type: array, items: { $ref: "#/components/schemas/Integer" } }
    Index:
      description: An absolute index, with an integer for each dimension. In one, it may be bare.
      anyOf:
        - $ref: "#/components/schemas/Integer"
        - { type: array, items: { $ref: "#/components/schemas/Integer" } }
    Polynomial:
      type: string
      description: |
        Expanded, largest term first, as in `x^2*y - 3/2*x + 1`. Over GF(p^k) the coefficients are
        polynomials in `a`.
    PolynomialInput:
      type: [string, number]
      description: As a `Polynomial`, and may also use brackets and `**`.
    BasisInput:
      description: Polynomials. One text may hold several, between commas.
      anyOf:
        - { type: array, items: { $ref: "#/components/schemas/PolynomialInput" } }
        - type: string
    Variables:
      type: array
      items: { type: string, maxLength: 64 }
      description: |
        `variables[k]` shifts index k. The defaults are `x`; `x, y`; `x, y, z`; `x1` … `xn`. A name
        is a letter and then letters, digits or `_`, and may end as `x(1)` does.
    OrderName: { type: string, enum: [drl, deglex, lex] }
    Order:
      description: The first variable is the largest, unless `variables` ranks them otherwise.
      oneOf:
        - $ref: "#/components/schemas/OrderName"
        - type: object
          required: [name, variables]
          properties:
            name: { $ref: "#/components/schemas/OrderName" }
            variables: { type: array, items: { type: string } }
        - type: object
          required: [weights]
          properties:
            weights: { type: array, items: { type: integer } }
            variables: { type: array, items: { type: string } }
    OrderInput:
      description: By default `drl`, of which `grevlex` and `degrevlex` are other names.
      oneOf:
        - { type: string, enum: [drl, grevlex, degrevlex, deglex, lex] }
        - type: object
          properties:
            name: { type: string, enum: [drl, grevlex, degrevlex, deglex, lex, weighted] }
            variables:
              type: array
              items: { type: string }
              description: From the largest to the smallest.
            weights:
              type: array
              items: { type: integer, minimum: 1, maximum: 1048576 }
              description: One for each index. The order is by weighted degree, with DRL for ties.
    Forms:
      type: array
      items: { type: string, enum: [polynomial, terms, recurrence, latex] }
      description: How to write each relation. By default the first three.
    Verdict:
      type: string
      enum: [confirmed, partial, unconfirmed, refuted]
      description: |
        `refuted` if a relation is; `unconfirmed` if none is confirmed; `confirmed` if all are and
        they determine the sequence; otherwise `partial`. Confirmed means that the answer passed
        checks that it was not fitted to. It is not a proof.
    RelationVerdict:
      type: string
      enum: [confirmed, unconfirmed, refuted]
      description: |
        A relation is checked exactly on every shift for which its terms are known. It is `refuted`
        if one fails. It is `confirmed` if none does, the shifts cover what it was fitted to, and
        `spare` is at least 2 over Q, or max(2, ⌈24 / log₂ q⌉) over GF(q).

    # Sequences

    File:
      type: string
      description: |
        Terms as a list, a b-file, a triangle, a CSV or TSV grid or nested brackets, in UTF-8 or
        UTF-16. The result's `input` says how it was read.
    NestedTerms:
      type: array
      description: "`terms[i][j]` is u(i, j). Rows may be ragged, and `null` is an unknown term."
      items:
        anyOf:
          - $ref: "#/components/schemas/Number"
          - type: "null"
          - type: array
            items: {}
            description: Nested in the same way.
    Oracle:
      type: object
      description: |
        A server that computes terms on demand. It is sent `{"field": "GF(7)", "indices": [[0, 1]]}`
        by POST, with `modulus` over GF(p^k), and answers `{"values": ["3"]}`. No term is asked for
        twice. The URL and the headers never appear in a response or a log, and leave the store
        when the job ends.
      required: [url, dimension]
      properties:
        url:
          type: string
          maxLength: 8192
          description: |
            HTTP or HTTPS. If its path or query holds `{0}`, `{1}`…, one for each dimension, each
            term is a GET, whose answer is a bare number or `{"value": v}`.
        dimension: { type: integer, minimum: 1 }
        headers:
          type: object
          maxProperties: 64
          additionalProperties: { type: string }
        batch:
          type: integer
          minimum: 1
          description: |
            The most indices in a POST, 4,096 by default and 1,000,000 at most; or the most GETs at
            once, 6 by default and 64 at most.
        timeout:
          type: number
          exclusiveMinimum: 0
          description: For one request. By default only the job's time limit applies.
        retries:
          type: integer
          minimum: 0
          maximum: 1000
          description: |
            How often a request is repeated after a time-out, a lost connection, 408, 429 or 5xx; 7
            by default. The waits that `Retry-After` asks for do not count.
        max_queries:
          type: integer
          minimum: 1
          description: The most terms to ask for. By default the limit, `oracle_queries`.

    # Requests

    FieldChoice:
      type: object
      properties:
        field:
          type: string
          description: "`Q`, the default; `GF(p)` for a prime of any size; or `GF(p^k)`."
        modulus:
          type: string
          description: For GF(p^k), as in `a^4 + a + 1`. By default the Conway polynomial.
    CommonOptions:
      type: object
      properties:
        seed:
          $ref: "#/components/schemas/Integer"
          description: From 0 to 2^64 − 1. Every random choice follows from it.
        time_limit:
          type: number
          exclusiveMinimum: 0
          description: It is cut to the service's own limit, with a warning.
    TableRequest:
      allOf:
        - $ref: "#/components/schemas/FieldChoice"
        - type: object
          properties:
            terms: { $ref: "#/components/schemas/NestedTerms" }
            layout:
              type: string
              enum: [triangle, antidiagonals]
              description: |
                Reads `terms` as a triangle by rows, which is zero for j > i, or as a square array
                by antidiagonals: u(0,0), u(0,1), u(1,0)… The rest of an unfinished row is unknown.
            entries:
              type: array
              items:
                type: object
                required: [index, value]
                properties:
                  index: { $ref: "#/components/schemas/Index" }
                  value: { $ref: "#/components/schemas/Number" }
            offset:
              $ref: "#/components/schemas/Index"
              description: |
                The first term's index, as one integer or one for each dimension. By default 0, or
                a file's first index.
            variables: { $ref: "#/components/schemas/Variables" }
    SequenceRequest:
      description: Give one of `terms`, `entries` and `oracle`.
      allOf:
        - $ref: "#/components/schemas/TableRequest"
        - type: object
          properties:
            oracle: { $ref: "#/components/schemas/Oracle" }
    GuessOptions:
      description: "`/v1/algorithms` says which of these each algorithm takes."
      allOf:
        - $ref: "#/components/schemas/CommonOptions"
        - type: object
          properties:
            stop:
              $ref: "#/components/schemas/MonomialInput"
              description: The last monomial to read. By default the largest that a table allows.
            rows:
              $ref: "#/components/schemas/MonomialInput"
              description: The last monomial that indexes a row. By default 1.
            degree:
              $ref: "#/components/schemas/Count"
              description: The largest degree to work with. By default the largest that a table allows.
            close:
              type: boolean
              description: Also solves for the leading monomials of the next degree.
            staircase_size:
              $ref: "#/components/schemas/Count"
              description: A bound on the size of the staircase.
            check_early:
              type: boolean
              description: Tests the candidates that remain at an early stop.
            change_variables:
              description: Applies a linear change of variables first, a random one or this matrix.
              oneOf:
                - type: boolean
                - type: array
                  items: { type: array, items: { $ref: "#/components/schemas/Number" } }
            reduce: { type: boolean, description: Interreduces the basis. On by default. }
            verify:
              type: boolean
              description: Asks an oracle for the further terms that the verdict needs. On by default.
            lift_all:
              type: boolean
              description: Over Q, keeps unconfirmed relations whose coefficients pass 4,096 bits.
            trace: { type: boolean, description: Returns the algorithm's steps. }
    GuessRequest:
      allOf:
        - $ref: "#/components/schemas/SequenceRequest"
        - type: object
          properties:
            order: { $ref: "#/components/schemas/OrderInput" }
            algorithm:
              type: string
              enum:
                - auto
                - berlekamp-massey
                - bms
                - adaptive-bms
                - scalar-fglm
                - adaptive-scalar-fglm
                - polynomial-scalar-fglm
                - adaptive-polynomial-scalar-fglm
                - border-basis
                - shape-position
            forms: { $ref: "#/components/schemas/Forms" }
            options: { $ref: "#/components/schemas/GuessOptions" }
    ExtendRequest:
      description: Give either `job`, or `basis` with a table; and either `indices` or `box`.
      allOf:
        - $ref: "#/components/schemas/TableRequest"
        - type: object
          properties:
            job: { type: string }
            basis: { $ref: "#/components/schemas/BasisInput" }
            order: { $ref: "#/components/schemas/OrderInput" }
            indices: { type: array, items: { $ref: "#/components/schemas/Index" } }
            box:
              $ref: "#/components/schemas/MonomialInput"
              description: Side lengths, from the first term on.
            options: { $ref: "#/components/schemas/CommonOptions" }
    SeriesRequest:
      allOf:
        - $ref: "#/components/schemas/SequenceRequest"
        - type: object
          properties:
            algorithm: { type: string, enum: [auto, elimination, projection] }
            options: { $ref: "#/components/schemas/CommonOptions" }
    DecomposeRequest:
      allOf:
        - $ref: "#/components/schemas/SequenceRequest"
        - type: object
          properties:
            generator:
              $ref: "#/components/schemas/Number"
              description: Asks for each point as powers of this number.
            options: { $ref: "#/components/schemas/CommonOptions" }
    ChangeOrderRequest:
      allOf:
        - $ref: "#/components/schemas/FieldChoice"
        - type: object
          required: [variables, basis, to]
          properties:
            variables: { $ref: "#/components/schemas/Variables" }
            basis: { $ref: "#/components/schemas/BasisInput" }
            from: { $ref: "#/components/schemas/OrderInput" }
            to: { $ref: "#/components/schemas/OrderInput" }
            algorithm: { type: string, enum: [auto, fglm, sparse-fglm] }
            forms: { $ref: "#/components/schemas/Forms" }
            options: { $ref: "#/components/schemas/CommonOptions" }
    SyzygiesRequest:
      allOf:
        - $ref: "#/components/schemas/FieldChoice"
        - type: object
          required: [variables, matrix, modulo]
          properties:
            variables: { $ref: "#/components/schemas/Variables" }
            matrix:
              type: array
              description: By rows. A row of one entry may be bare.
              items:
                anyOf:
                  - { type: array, items: { $ref: "#/components/schemas/PolynomialInput" } }
                  - $ref: "#/components/schemas/PolynomialInput"
            modulo:
              type: object
              description: Give either `orders` or `points`.
              properties:
                orders:
                  type: array
                  items: { $ref: "#/components/schemas/MonomialInput" }
                  description: For each column, the power of each variable at which it is cut.
                points:
                  type: array
                  description: In one variable a point may be a bare number.
                  items:
                    anyOf:
                      - { type: array, items: { $ref: "#/components/schemas/Number" } }
                      - $ref: "#/components/schemas/Number"
                multiplicities:
                  description: The order of vanishing at each point, or at all; 1 by default.
                  anyOf:
                    - { type: array, items: { type: integer } }
                    - type: integer
            order: { $ref: "#/components/schemas/OrderInput" }
            module_order:
              type: string
              enum: [top, pot]
              description: Term over position, the default, or position over term.
            shifts:
              type: array
              items: { $ref: "#/components/schemas/MonomialInput" }
              description: A monomial for each row.
            algorithm: { type: string, enum: [auto, iterative, divide-and-conquer] }
            options: { $ref: "#/components/schemas/CommonOptions" }
    HolonomicRequest:
      allOf:
        - $ref: "#/components/schemas/SequenceRequest"
        - type: object
          properties:
            kind: { $ref: "#/components/schemas/HolonomicKind" }
            max_order: { $ref: "#/components/schemas/Count" }
            max_degree: { $ref: "#/components/schemas/Count" }
            options: { $ref: "#/components/schemas/CommonOptions" }
    HolonomicKind:
      type: string
      enum: [recurrence, differential, algebraic]
      description: |
        Σ p(n)·u(n+k) = 0 for every n from the offset on, the default; Σ p(x)·F⁽ᵏ⁾(x) = 0; or
        Σ p(x)·F(x)ᵏ = 0. Here F = Σ u(n)·xⁿ.

    # Results

    ResultBase:
      type: object
      required: [field, variables, warnings]
      properties:
        field: { type: string }
        modulus: { type: string, description: For GF(p^k). }
        variables: { $ref: "#/components/schemas/Variables" }
        offset:
          type: array
          items: { type: integer }
          description: The first term's index, where there is a sequence.
        input:
          type: object
          description: How a table was read.
          required: [format, shape]
          properties:
            format: { type: string, enum: [terms, entries, nested, indexed, triangle, list, grid] }
            shape: { type: array, items: { $ref: "#/components/schemas/Count" } }
            decimal: { type: string, const: comma }
            labels: { type: string, enum: [rows, columns, both] }
            skipped_lines:
              $ref: "#/components/schemas/Count"
              description: Lines of text that were not taken as terms.
        warnings: { type: array, items: { type: string } }
    BasisElement:
      type: object
      description: A monic polynomial, in the `forms` that were asked for.
      required: [leading]
      properties:
        polynomial: { $ref: "#/components/schemas/Polynomial" }
        terms:
          type: array
          description: Pairs of a coefficient and a monomial, the largest first.
          items:
            type: array
            prefixItems:
              - $ref: "#/components/schemas/Element"
              - $ref: "#/components/schemas/Monomial"
            minItems: 2
            maxItems: 2
        recurrence: { type: string, examples: ["u(i+1,j+1) = u(i,j+1) + u(i,j)"] }
        latex: { type: string }
        leading: { $ref: "#/components/schemas/Monomial" }
    Relation:
      allOf:
        - $ref: "#/components/schemas/BasisElement"
        - type: object
          required: [shift, verdict, spare]
          properties:
            shift:
              type: object
              description: The monomials m for which the algorithm vouches that [m·g] = 0.
              required: [count, corners]
              properties:
                count: { $ref: "#/components/schemas/Count" }
                corners:
                  $ref: "#/components/schemas/Monomials"
                  description: The maximal ones for divisibility.
            verdict: { $ref: "#/components/schemas/RelationVerdict" }
            spare:
              type: integer
              description: The shifts checked, less the staircase monomials below the leading one.
            fails_at:
              $ref: "#/components/schemas/Monomial"
              description: If it is refuted, the least shift that fails.
    Trace:
      type: object
      required: [steps, truncated]
      properties:
        prime: { type: string, description: "Over Q, the steps are those modulo this prime." }
        steps:
          type: array
          items:
            type: object
            required: [kind]
            properties:
              kind: { type: string, enum: [test, skip, fail, update, divide, staircase, relation] }
              monomial: { $ref: "#/components/schemas/Monomial" }
              shift: { $ref: "#/components/schemas/Monomial" }
              polynomial: { $ref: "#/components/schemas/Polynomial" }
              value: { $ref: "#/components/schemas/Element" }
              staircase:
                $ref: "#/components/schemas/Monomials"
                description: Its corners, after a change.
        truncated: { type: boolean }
    GuessResult:
      allOf:
        - $ref: "#/components/schemas/ResultBase"
        - type: object
          required: [order, algorithm, verdict, basis, staircase, closed, terms_read, terms_needed]
          properties:
            order: { $ref: "#/components/schemas/Order" }
            algorithm: { type: string, description: The one that ran. }
            verdict: { $ref: "#/components/schemas/Verdict" }
            basis:
              type: array
              items: { $ref: "#/components/schemas/Relation" }
              description: In increasing order.
            staircase:
              $ref: "#/components/schemas/Monomials"
              description: In increasing order.
            closed:
              type: boolean
              description: Whether each least monomial outside the staircase leads a relation.
            terms_read:
              type: object
              required: [corners]
              properties:
                corners:
                  $ref: "#/components/schemas/Monomials"
                  description: The maximal ones among the terms that the algorithm read.
            terms_needed:
              $ref: "#/components/schemas/Count"
              description: Unless it is confirmed, how many more terms that takes at least.
            border_basis:
              type: array
              items: { $ref: "#/components/schemas/Relation" }
              description: From `border-basis` only.
            change_of_variables:
              type: array
              items: { $ref: "#/components/schemas/Elements" }
              description: If present, the basis and the verdict are those of the changed sequence.
            trace: { $ref: "#/components/schemas/Trace" }
    ExtendResult:
      allOf:
        - $ref: "#/components/schemas/ResultBase"
        - type: object
          properties:
            values:
              $ref: "#/components/schemas/Elements"
              description: One for each of `indices`.
            terms:
              type: array
              description: The `box`, nested as a request's `terms` are.
              items:
                anyOf:
                  - $ref: "#/components/schemas/Element"
                  - { type: array, items: {} }
    SeriesResult:
      allOf:
        - $ref: "#/components/schemas/ResultBase"
        - type: object
          required: [algorithm, numerator, denominators, verdict]
          properties:
            algorithm: { type: string }
            numerator: { $ref: "#/components/schemas/Polynomial" }
            denominators:
              type: array
              items: { $ref: "#/components/schemas/Polynomial" }
              description: One in each variable, least, and with constant term 1.
            verdict: { $ref: "#/components/schemas/Verdict" }
    DecomposeResult:
      allOf:
        - $ref: "#/components/schemas/ResultBase"
        - type: object
          required: [components, verdict]
          properties:
            components:
              type: array
              description: u(i) is the sum of weight·point^i over them.
              items:
                type: object
                required: [point, weight]
                properties:
                  point: { $ref: "#/components/schemas/Elements" }
                  weight: { $ref: "#/components/schemas/Element" }
                  exponents:
                    type: array
                    items: { type: string, pattern: "^-?[0-9]+$" }
                    description: With a `generator`, point = generator^exponents.
            verdict: { $ref: "#/components/schemas/Verdict" }
    ChangeOrderResult:
      allOf:
        - $ref: "#/components/schemas/ResultBase"
        - type: object
          required: [order, algorithm, basis, staircase]
          properties:
            order: { $ref: "#/components/schemas/Order" }
            algorithm: { type: string }
            basis: { type: array, items: { $ref: "#/components/schemas/BasisElement" } }
            staircase: { $ref: "#/components/schemas/Monomials" }
    ModuleMonomial:
      type: object
      required: [position, monomial]
      properties:
        position:
          $ref: "#/components/schemas/Count"
          description: From 0. In a tie, the smaller position is the smaller monomial.
        monomial: { $ref: "#/components/schemas/Monomial" }
    SyzygiesResult:
      allOf:
        - $ref: "#/components/schemas/ResultBase"
        - type: object
          required: [order, module_order, algorithm, basis, staircase]
          properties:
            order: { $ref: "#/components/schemas/Order" }
            module_order: { type: string, enum: [top, pot] }
            algorithm: { type: string }
            basis:
              type: array
              description: Reduced, in increasing order.
              items:
                type: object
                required: [row, leading]
                properties:
                  row: { type: array, items: { $ref: "#/components/schemas/Polynomial" } }
                  leading: { $ref: "#/components/schemas/ModuleMonomial" }
            staircase: { type: array, items: { $ref: "#/components/schemas/ModuleMonomial" } }
    HolonomicRelation:
      type: object
      required: [terms, equation, order, degree, spare, verdict]
      properties:
        terms:
          type: array
          description: Pairs of a coefficient and the shift, derivative or power that it multiplies.
          items:
            type: array
            prefixItems:
              - $ref: "#/components/schemas/Polynomial"
              - $ref: "#/components/schemas/Monomial"
            minItems: 2
            maxItems: 2
        equation: { type: string, examples: ["(n+2)*u(n+1) = (4*n+2)*u(n)"] }
        order: { $ref: "#/components/schemas/Count" }
        degree: { $ref: "#/components/schemas/Count" }
        spare: { type: integer, description: The telling equations that it was not fitted to. }
        verdict: { type: string, enum: [confirmed, unconfirmed, refuted] }
    HolonomicResult:
      allOf:
        - $ref: "#/components/schemas/ResultBase"
        - type: object
          required: [kind, relations, verdict, ruled_out]
          properties:
            kind: { $ref: "#/components/schemas/HolonomicKind" }
            relations:
              type: array
              items: { $ref: "#/components/schemas/HolonomicRelation" }
              description: Empty when there is none.
            verdict: { $ref: "#/components/schemas/Verdict" }
            ruled_out:
              type: array
              description: No relation has at most such an order and at most such a degree.
              items:
                type: object
                required: [order, degree]
                properties:
                  order: { $ref: "#/components/schemas/Count" }
                  degree: { $ref: "#/components/schemas/Count" }

    # Jobs

    Status: { type: string, enum: [queued, running, succeeded, failed, cancelled] }
    Stats:
      type: object
      description: What the job really did.
      required:
        - queries
        - verification_queries
        - round_trips
        - operations
        - primes
        - relation_tests
        - skipped_tests
        - seconds
        - peak_memory_bytes
      properties:
        queries: { type: integer, description: Distinct terms that the algorithm read. }
        verification_queries:
          type: integer
          description: Further distinct terms that only the verdict read.
        round_trips:
          type: integer
          description: Requests sent to the oracle by the job's last run, retries included.
        operations:
          type: object
          description: In the field, by the algorithm. Over Q they are summed over the primes.
          required: [additions, multiplications, inversions]
          properties:
            additions: { $ref: "#/components/schemas/Count" }
            multiplications: { $ref: "#/components/schemas/Count" }
            inversions: { $ref: "#/components/schemas/Count" }
        primes: { type: integer, description: "Over Q, the number of modular runs." }
        relation_tests: { type: integer, description: "For the BMS family; over Q, of one run." }
        skipped_tests: { type: integer, description: "For the BMS family; over Q, of one run." }
        seconds:
          type: object
          required: [queued, read, compute, verify, oracle]
          properties:
            queued: { type: number }
            read: { type: number }
            compute: { type: number, description: The algorithm alone. }
            verify: { type: number }
            oracle: { type: number }
        peak_memory_bytes: { $ref: "#/components/schemas/Count" }
    JobSummary:
      type: object
      description: A job without its result. A running job goes back to `queued` if its worker is lost.
      required: [id, task, status, created_at, started_at, finished_at, progress, stats, error]
      properties:
        id: { type: string, description: It cannot be guessed. }
        task:
          type: string
          enum: [guess, extend, series, decompose, change-order, syzygies, holonomic]
        status: { $ref: "#/components/schemas/Status" }
        created_at: { type: string, format: date-time }
        started_at: { type: [string, "null"], format: date-time }
        finished_at: { type: [string, "null"], format: date-time }
        progress:
          type: object
          required: [phase, staircase_size, relations, queries]
          properties:
            phase: { type: string, description: "For people to read, such as `oracle` or `done`." }
            staircase_size: { $ref: "#/components/schemas/Count" }
            relations: { $ref: "#/components/schemas/Count" }
            queries: { $ref: "#/components/schemas/Count" }
        stats:
          description: Null until the job ends, and if it was stopped.
          oneOf: [{ $ref: "#/components/schemas/Stats" }, { type: "null" }]
        error:
          description: Null unless the job failed.
          oneOf: [{ $ref: "#/components/schemas/Problem" }, { type: "null" }]
    GuessJob:
      allOf:
        - $ref: "#/components/schemas/JobSummary"
        - type: object
          required: [task, result]
          properties:
            task: { type: string, const: guess }
            result:
              oneOf: [{ $ref: "#/components/schemas/GuessResult" }, { type: "null" }]
    ExtendJob:
      allOf:
        - $ref: "#/components/schemas/JobSummary"
        - type: object
          required: [task, result]
          properties:
            task: { type: string, const: extend }
            result:
              oneOf: [{ $ref: "#/components/schemas/ExtendResult" }, { type: "null" }]
    SeriesJob:
      allOf:
        - $ref: "#/components/schemas/JobSummary"
        - type: object
          required: [task, result]
          properties:
            task: { type: string, const: series }
            result:
              oneOf: [{ $ref: "#/components/schemas/SeriesResult" }, { type: "null" }]
    DecomposeJob:
      allOf:
        - $ref: "#/components/schemas/JobSummary"
        - type: object
          required: [task, result]
          properties:
            task: { type: string, const: decompose }
            result:
              oneOf: [{ $ref: "#/components/schemas/DecomposeResult" }, { type: "null" }]
    ChangeOrderJob:
      allOf:
        - $ref: "#/components/schemas/JobSummary"
        - type: object
          required: [task, result]
          properties:
            task: { type: string, const: change-order }
            result:
              oneOf: [{ $ref: "#/components/schemas/ChangeOrderResult" }, { type: "null" }]
    SyzygiesJob:
      allOf:
        - $ref: "#/components/schemas/JobSummary"
        - type: object
          required: [task, result]
          properties:
            task: { type: string, const: syzygies }
            result:
              oneOf: [{ $ref: "#/components/schemas/SyzygiesResult" }, { type: "null" }]
    HolonomicJob:
      allOf:
        - $ref: "#/components/schemas/JobSummary"
        - type: object
          required: [task, result]
          properties:
            task: { type: string, const: holonomic }
            result:
              oneOf: [{ $ref: "#/components/schemas/HolonomicResult" }, { type: "null" }]
    Job:
      description: Its `result` is null unless it succeeded.
      oneOf:
        - $ref: "#/components/schemas/GuessJob"
        - $ref: "#/components/schemas/ExtendJob"
        - $ref: "#/components/schemas/SeriesJob"
        - $ref: "#/components/schemas/DecomposeJob"
        - $ref: "#/components/schemas/ChangeOrderJob"
        - $ref: "#/components/schemas/SyzygiesJob"
        - $ref: "#/components/schemas/HolonomicJob"
    JobList:
      type: object
      required: [jobs, next]
      properties:
        jobs: { type: array, items: { $ref: "#/components/schemas/JobSummary" } }
        next: { type: [string, "null"], description: "The cursor of the next page, if there is one." }
    Terms:
      type: object
      description: It may be sent back as a request, with the job's `field` and `offset`.
      required: [entries]
      properties:
        entries:
          type: array
          items:
            type: object
            required: [index, value]
            properties:
              index: { type: array, items: { type: integer } }
              value: { $ref: "#/components/schemas/Element" }
    Problem:
      type: object
      description: RFC 9457.
      required: [type, title, status, detail, code]
      properties:
        type: { type: string, description: "`urn:relguess:problem:` and the code." }
        title: { type: string }
        status: { type: integer }
        detail: { type: string, description: "The cause, and what to change." }
        code:
          type: string
          description: |
            | Status | Code |
            |---|---|
            | 400 | `malformed_request` |
            | 401 | `unauthorized` |
            | 403 | `forbidden`: without tokens, the `Host` or the `Origin` is another site's |
            | 404 | `not_found` |
            | 405 | `method_not_allowed` |
            | 409 | `cancelled`: the job that a POST waited for was cancelled or deleted |
            | 413 | `too_large` |
            | 429 | `queue_full` |
            | 500 | `worker_lost`, `internal_error` |
            | 502 | `oracle_failed` |
            | 503 | `unavailable` |
            | 507 | `store_full` |
            | 422 | Every other |
          enum:
            - malformed_request
            - unauthorized
            - forbidden
            - not_found
            - method_not_allowed
            - cancelled
            - too_large
            - invalid_request
            - not_enough_terms
            - limit_exceeded
            - time_limit
            - memory_limit
            - oracle_forbidden
            - staircase_not_reached
            - not_a_groebner_basis
            - not_zero_dimensional
            - not_gorenstein
            - not_shape_position
            - not_split
            - queue_full
            - worker_lost
            - internal_error
            - oracle_failed
            - unavailable
            - store_full
        pointer: { type: string, description: A JSON Pointer to the part of the request at fault. }
        job: { type: string, description: The id of the job that failed. }

    # The service

    Algorithm:
      type: object
      required: [task, name, summary, choose_when, options, orders]
      properties:
        task: { type: string }
        name: { type: string }
        summary: { type: [string, "null"] }
        choose_when: { type: [string, "null"] }
        options: { type: array, items: { type: string } }
        orders:
          type: array
          items: { type: string, enum: [drl, deglex, lex, weighted] }
          description: Those that it takes in two or more dimensions.
    Algorithms:
      type: object
      required: [algorithms, tasks]
      properties:
        algorithms: { type: array, items: { $ref: "#/components/schemas/Algorithm" } }
        tasks:
          type: array
          items:
            type: object
            required: [name, summary]
            properties:
              name: { type: string }
              summary: { type: string }
    Limits:
      type: object
      required:
        - body_bytes
        - dimensions
        - digits
        - field_bits
        - seconds
        - memory_bytes
        - oracle_queries
        - queued_jobs
        - retention_seconds
        - wait_seconds
      properties:
        body_bytes: { type: integer, description: Of a request. }
        dimensions: { type: integer }
        digits: { type: integer, description: In a number. }
        field_bits: { type: integer, description: In a field's size. }
        seconds: { type: number, description: Of a job. }
        memory_bytes: { type: integer, description: Of a job. }
        oracle_queries: { type: integer, description: In a job. }
        queued_jobs: { type: integer }
        retention_seconds: { type: number, description: How long a finished job is kept. }
        wait_seconds: { type: number, description: The longest that a request waits for its job. }
    Health:
      type: object
      required: [status]
      properties:
        status: { type: string, const: ok }
