# The part of docker/test that speaks to a Docker engine.
# shellcheck shell=sh disable=SC2154 # port and scratch are set by docker/test

name=relguess-test-$$

build_image() {
    docker build -f docker/Dockerfile -t relguess:test .
}

start() {
    docker rm "$name" >/dev/null 2>&1 || true
    docker run --detach --name "$name" --publish "127.0.0.1:$port:8080" --health-interval 1s \
        --read-only --tmpfs /tmp --cap-drop ALL --volume "$name:/data" \
        --volume "$scratch/tokens:/run/tokens:ro" --env RELGUESS_TOKEN_FILE=/run/tokens \
        relguess:test >/dev/null
}

in_container() {
    docker exec "$name" "$@"
}

check_health() {
    [ "$(docker inspect --format '{{.State.Running}} {{.State.Health.Status}}' "$name")" = "true healthy" ]
}

stop() {
    docker stop "$name" >/dev/null
    [ "$(docker inspect --format '{{.State.ExitCode}}' "$name")" = 0 ]
}

clean_up() {
    docker rm --force "$name" >/dev/null 2>&1 || true
    docker volume rm "$name" >/dev/null 2>&1 || true
}
