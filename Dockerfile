# docs/deployment.md says how to build and run the image. BASE must be a Debian 12.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
      ccache cmake g++ grpc-proto libabsl-dev libboost-dev libcli11-dev libcurl4-openssl-dev \
      libgrpc++-dev libhwy-dev libicu-dev libjs-leaflet libmicrohttpd-dev libnats-dev \
      libosmium2-dev libprotobuf-dev \
      libspdlog-dev libssl-dev libutf8proc-dev libzip-dev ninja-build pkgconf prometheus-cpp-dev \
      protobuf-compiler protobuf-compiler-grpc zlib1g-dev
WORKDIR /src
COPY . .
ARG WERROR=OFF
# The folders are those of a checkout, so a compiler cache that is mounted at /ccache fits.
RUN export CCACHE_BASEDIR=/src CCACHE_DIR=/ccache \
 && cmake -S . -B build/release -G Ninja -DCMAKE_BUILD_TYPE=Release -DHUBLINE_TESTS=OFF \
      -DHUBLINE_WERROR="$WERROR" \
 && cmake --build build/release --parallel "$(nproc)" --target hubline-server hubline \
 && cmake --install build/release --component programs --strip --prefix /staged

FROM ${BASE}
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
      ca-certificates libcurl4 libgrpc++1.51 libhwy1 libicu72 libmicrohttpd12 \
      libnats3.4 libprometheus-cpp-core1.0 libspdlog1.10 libssl3 libutf8proc2 libzip4 tzdata zlib1g \
 && apt-get clean \
 && rm -rf /var/lib/apt/lists/* \
 && useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin hubline \
 && install -d -o hubline /var/lib/hubline
COPY --from=build /staged/bin/ /usr/local/bin/
USER 10001
ENV HUBLINE_LISTEN=0.0.0.0:50051 HUBLINE_HTTP_LISTEN=0.0.0.0:8080 \
    HUBLINE_METRICS_LISTEN=0.0.0.0:9464 XDG_STATE_HOME=/var/lib
VOLUME /var/lib/hubline
EXPOSE 8080 9464 50051
HEALTHCHECK --interval=10s --timeout=5s --start-period=10m CMD ["hubline", "health"]
ENTRYPOINT ["hubline-server"]
