#!/usr/bin/env bash
# Usage: serve_journey.sh SERVER [FLAG...] [-- COMMAND...]
#
# Starts a server of the demo city on free ports of loopback, and asks it for a journey with the
# `hubline` on the PATH, and for its map page. Then it runs COMMAND with $HUBLINE_SERVER set, and
# stops the server.
set -euo pipefail

server=()
while (($#)) && [[ $1 != -- ]]; do
  server+=("$1")
  shift
done
shift || true

log=$(mktemp)
"${server[@]}" --listen=127.0.0.1:0 --metrics_listen=127.0.0.1:0 --http_listen=127.0.0.1:0 \
  2>"$log" &
pid=$!
trap 'kill "$pid" 2>/dev/null || true; rm -f "$log"' EXIT

fail() {
  cat "$log" >&2
  echo "serve_journey: $1" >&2
  exit 1
}

until [[ $(<"$log") =~ listening\ for\ gRPC\ on\ ([0-9.:]+) ]]; do
  kill -0 "$pid" 2>/dev/null || fail "the server ended before it listened"
  ((SECONDS < 120)) || fail "the server did not listen within two minutes"
  sleep 0.1
done
export HUBLINE_SERVER=${BASH_REMATCH[1]}

hubline wait --timeout=5m || fail "the server did not get ready"
journey=$(hubline route central airport) || fail "the question failed"
echo "$journey"
[[ $journey == *'[airport]'* ]] || fail "the journey does not reach the airport"

# The image has no curl.
fetch() {
  [[ $(<"$log") =~ listening\ for\ HTTP\ on\ 127.0.0.1:([0-9]+) ]] || fail "HTTP is off"
  { printf 'GET %s HTTP/1.0\r\n\r\n' "$1" >&3 && cat <&3; } 3<>"/dev/tcp/127.0.0.1/${BASH_REMATCH[1]}"
}
[[ $(fetch /) == *'<title>Hubline</title>'* ]] || fail "there is no map page"
[[ $(fetch /leaflet.min.js) == *'200 OK'*latLngBounds* ]] || fail "the page lacks Leaflet"
if (($#)); then "$@" || fail "failed: $*"; fi

kill "$pid"
wait "$pid" || fail "the server exited with $? on SIGTERM"
trap 'rm -f "$log"' EXIT
