# shellcheck shell=bash
# What Hubline needs installed, and how to get it. Sourced by ./dev, which gives ROOT, say and die.

# prometheus-cpp-dev brings in the CivetWeb that its CMake package looks for.
readonly BUILD_PACKAGES=(
  ca-certificates ccache cmake g++ grpc-proto libabsl-dev libboost-dev libcli11-dev
  libcurl4-openssl-dev libgmock-dev libgrpc++-dev libgtest-dev libhwy-dev libicu-dev libjs-leaflet
  libmicrohttpd-dev libnats-dev libosmium2-dev
  libprotobuf-dev libspdlog-dev libssl-dev libutf8proc-dev libzip-dev mold ninja-build
  pkgconf prometheus-cpp-dev protobuf-compiler protobuf-compiler-grpc tzdata zlib1g-dev
)
readonly BUF_VERSION=1.66.0
readonly WEB_TOOLS=$ROOT/build/tools/web

is_debian_12() {
  grep -qsx 'ID=debian' /etc/os-release && grep -qsx 'VERSION_ID="12"' /etc/os-release
}

has() { command -v "$1" >/dev/null; }

apt_install() {
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status} ' "$package" 2>/dev/null) =~ (^| )installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
  if ((EUID != 0)); then
    has sudo || die "sudo is absent, so install these as root: apt-get install ${missing[*]}"
    apt=(sudo "${apt[@]}")
  fi
  say "installing ${missing[*]}"
  # One broken source of some other software fails the update, but need not fail the install.
  "${apt[@]}" update || say "apt-get update failed; trying with the lists at hand"
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}"
}

# need 'PROGRAM...' PACKAGE...
# Installs the packages on Debian 12. Elsewhere it names them, and stops only if a program is
# absent: CMake reports a missing library.
need() {
  local program programs absent=()
  read -ra programs <<<"$1"
  shift
  if is_debian_12; then
    apt_install "$@"
    return
  fi
  say "this is not Debian 12, so nothing is installed. You need your system's equivalents of: $*"
  for program in "${programs[@]}"; do has "$program" || absent+=("$program"); done
  ((${#absent[@]} == 0)) || die "not on the PATH: ${absent[*]}"
}

install_for_build() {
  need "${CXX:-c++} cmake ninja pkg-config protoc grpc_cpp_plugin" "${BUILD_PACKAGES[@]}"
}

# The tests start their own brokers, balancer and Prometheus. Installing those packages would start
# system daemons too, so they are only unpacked, to where the tests look.
unpack_daemons() {
  local home=$ROOT/build/tools/daemons package
  local packages=(haproxy nats-server prometheus)
  PATH=$PATH:$home/usr/bin # For promtool.
  if [[ -x $home/usr/sbin/haproxy && -x $home/usr/sbin/nats-server && -x $home/usr/bin/promtool ]]; then
    return
  fi
  if ! is_debian_12; then
    say "some tests are skipped unless these are on the PATH: ${packages[*]} promtool"
    return
  fi
  apt_install liblua5.3-0 libopentracing-c-wrapper0 libpcre2-8-0 libsystemd0 # For HAProxy.
  say "unpacking ${packages[*]} into $home"
  mkdir -p "$home"
  (cd "$home" && apt-get -qq download "${packages[@]}") ||
    die "cannot download ${packages[*]}; run apt-get update and try again"
  for package in "$home"/*.deb; do
    dpkg-deb --extract "$package" "$home"
    rm "$package"
  done
}

install_for_test() {
  need unzip unzip # The load benchmark's yardstick.
  need python3 python3-grpcio python3-pip python3-protobuf python3-setuptools python3-wheel
  need openssl openssl # Makes the tests' certificates.
  unpack_daemons
  need 'chromium curl' chromium curl
  install_buf
  install_web_tools
}

install_for_fuzz() {
  install_for_build
  need clang++-19 clang-19 libclang-rt-19-dev llvm-19
}

install_for_format() { need clang-format-19 clang-format-19; }

# Before version 22, clang-tidy spends most of its time in system headers.
install_for_lint() {
  need 'clang++-22 clang-format-19 clang-tidy-22 flake8 mypy python3 shellcheck' \
    clang-22 clang-format-19 clang-tidy-22 flake8 mypy python3 shellcheck
}

# Puts buf on the PATH. Debian has no package of it.
install_buf() {
  has buf && return
  local home=$ROOT/build/tools/buf-$BUF_VERSION
  PATH=$home/bin:$home/node_modules/.bin:$PATH
  has buf && return
  say "installing buf $BUF_VERSION into $home"
  rm -rf "$home"
  if has micromamba; then
    micromamba create --yes --quiet --prefix "$home" --channel conda-forge "buf=$BUF_VERSION"
  else
    has npm || need npm npm ca-certificates
    npm install --prefix "$home" --no-audit --no-fund --loglevel=error "@bufbuild/buf@$BUF_VERSION"
  fi
}

# Puts the tools of tests/web/package.json on the PATH. Only tests and linters need Node.js.
install_web_tools() {
  local wanted=$ROOT/tests/web/package-lock.json
  PATH=$WEB_TOOLS/node_modules/.bin:$PATH
  export NODE_PATH=$WEB_TOOLS/node_modules
  cmp -s "$wanted" "$WEB_TOOLS/installed.json" && return
  has npm || need npm npm ca-certificates
  say "installing the tools for the map page into $WEB_TOOLS"
  mkdir -p "$WEB_TOOLS"
  cp "$ROOT/tests/web/package.json" "$wanted" "$WEB_TOOLS"
  npm ci --prefix "$WEB_TOOLS" --ignore-scripts --no-audit --no-fund --loglevel=error
  cp "$wanted" "$WEB_TOOLS/installed.json"
}
