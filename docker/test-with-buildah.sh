# The part of docker/test for a machine with no Docker engine, and perhaps no registry. The base is
# a stand-in, made from the machine's apt sources and kept in build/. The container shares the
# machine's network and process ids.
# shellcheck shell=sh disable=SC2154 # port and scratch are set by docker/test

[ "$(id -u)" = 0 ] || fail "there is no Docker engine, and buildah's way of doing without needs root"
base=build/image/base.tar
runner=

run_buildah() {
    BUILDAH_ISOLATION=chroot buildah --root "$scratch/root" --runroot "$scratch/run" \
        --storage-driver vfs "$@"
}

make_base() {
    [ ! -f "$base" ] || return 0
    mkdir -p "$(dirname "$base")"
    # shellcheck disable=SC2016 # apt expands these
    apt-get indextargets --format '$(REPO_URI) $(RELEASE)' 'Origin: Debian' 'Created-By: Packages' |
        sort -u | sed 's/.*/deb & main/' | mmdebstrap --quiet --variant=minbase --format=tar bookworm "$base.part" -
    mv "$base.part" "$base"
}

# Prints a setting of the image's, by a Go template.
setting() {
    run_buildah inspect --type image --format "$1" relguess
}

build_image() {
    scripts/ensure-packages buildah mmdebstrap
    chmod 755 "$scratch"
    make_base
    blank=$(run_buildah from scratch)
    run_buildah add --quiet "$blank" "$base" /
    run_buildah config --env PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$blank"
    run_buildah commit --quiet --rm "$blank" localhost/stand-in >/dev/null
    run_buildah bud --pull-never --format docker --build-arg BASE=localhost/stand-in \
        -f docker/Dockerfile -t relguess .
    container=$(run_buildah from --pull-never relguess)
    # As Docker does, fill the volume from the image, owner and all.
    # shellcheck disable=SC2016 # the template has variables of its own
    [ "$(setting '{{range $path, $_ := .Docker.Config.Volumes}}{{$path}}{{end}}')" = /data ] ||
        fail "the image has no volume at /data"
    cp -a "$(run_buildah mount "$container")/data" "$scratch/data"
}

in_container() {
    run_buildah run --volume "$scratch/data:/data" --volume "$scratch/tokens:/run/tokens:ro" \
        --env RELGUESS_TOKEN_FILE=/run/tokens --env "RELGUESS_LISTEN=127.0.0.1:$port" \
        "$container" -- "$@"
}

start() {
    command=$(setting '{{range .Docker.Config.Entrypoint}}{{.}} {{end}}{{range .Docker.Config.Cmd}}{{.}} {{end}}')
    in_container sh -c "echo \$\$ >/data/pid; exec $command" &
    runner=$!
}

check_health() {
    in_container sh -c "$(setting '{{index .Docker.Config.Healthcheck.Test 1}}')"
}

stop() {
    kill -TERM "$(cat "$scratch/data/pid")"
    stopping=$runner
    runner=
    wait "$stopping"
}

clean_up() {
    [ -z "$runner" ] || stop || true
}
