# From the repository's root: docker build -f docker/Dockerfile -t relguess .
# The runtime packages below are named as in Debian 12.
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS build
WORKDIR /src
# The packages come before the sources, so that an edit does not install them again.
COPY Makefile ./
COPY scripts/ensure-packages scripts/
COPY core/relguess.h core/
RUN scripts/ensure-packages make && mkdir api server && make build-packages
COPY . .
RUN make CFLAGS=-O2 LDFLAGS=-s

FROM ${BASE}
RUN apt-get update -qq \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        ca-certificates curl libcurl4 libflint17 libgmp10 libjansson4 libmicrohttpd12 libnettle8 \
        libpq5 libsqlite3-0 \
    && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb \
    && groupadd --gid 10001 relguess \
    && useradd --uid 10001 --gid 10001 --home-dir /data --shell /usr/sbin/nologin relguess \
    && install -d -o relguess -g relguess -m 700 /data
COPY --from=build /src/build/relguess /usr/local/bin/relguess

ENV RELGUESS_LISTEN=0.0.0.0:8080 RELGUESS_STORE=/data/jobs.db
USER 10001:10001
VOLUME /data
EXPOSE 8080
# The certificate is for the public name, not for loopback, hence --insecure.
HEALTHCHECK --interval=10s --timeout=5s --start-period=15s \
    CMD curl --fail --silent --insecure --noproxy 127.0.0.1 \
        "http${RELGUESS_TLS_CERT:+s}://127.0.0.1:${RELGUESS_LISTEN##*:}/healthz" || exit 1
ENTRYPOINT ["relguess"]
CMD ["serve"]
