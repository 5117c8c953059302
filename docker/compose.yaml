# One node, with its jobs in a volume. docs/container.md says how to make secrets/tokens.
services:
  relguess:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    image: relguess
    ports:
      - 127.0.0.1:8080:8080
    environment:
      RELGUESS_TOKEN_FILE: /run/secrets/tokens
    secrets: [tokens]
    volumes:
      - jobs:/data
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped

secrets:
  tokens:
    file: secrets/tokens

volumes:
  jobs:
