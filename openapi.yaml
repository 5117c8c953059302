openapi: 3.1.0
info:
  title: relguess
  version: 1.0.0
paths: {}
