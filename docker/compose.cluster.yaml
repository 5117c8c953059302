# PostgreSQL, two API nodes and any number of workers. It needs POSTGRES_PASSWORD in the
# environment, and secrets/tokens: see docs/container.md.
x-store: &store
  RELGUESS_STORE: postgres://relguess@database/relguess
  PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}

x-node: &node
  build:
    context: ..
    dockerfile: docker/Dockerfile
  depends_on:
    database:
      condition: service_healthy
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

x-api: &api
  <<: *node
  command: [serve, --workers, "0", --token-file, /run/secrets/tokens]
  environment: *store
  secrets: [tokens]

services:
  api-1:
    <<: *api
    ports:
      - 127.0.0.1:8080:8080

  api-2:
    <<: *api
    ports:
      - 127.0.0.1:8081:8080

  worker:
    <<: *node
    command: [worker]
    environment: *store
    deploy:
      replicas: 2

  database:
    image: postgres:15
    environment:
      POSTGRES_USER: relguess
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, which the server that runs the first set-up does not listen on.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, relguess]
      interval: 3s
      retries: 20
    restart: unless-stopped

secrets:
  tokens:
    file: secrets/tokens

volumes:
  database:
