# shellcheck shell=bash
# Builds the image and the packages, and tries them as a user would. Sourced by ./dev.

readonly SERVE_JOURNEY=$ROOT/scripts/serve_journey.sh

# Sets SCRATCH to a folder outside the checkout, which goes when ./dev ends.
make_scratch() {
  SCRATCH=$(mktemp -d)
  trap 'rm -rf --one-file-system "$SCRATCH"' EXIT
}

# These settings need no daemon and no kernel module, so they work inside a container too.
in_buildah() {
  BUILDAH_ISOLATION=chroot buildah --storage-driver vfs --root "$SCRATCH/storage" \
    --runroot "$SCRATCH/run" "$@"
}

# Makes the image debian-base from Debian's packages, so that no registry is needed.
make_base_image() {
  local archive=$ROOT/build/container/base.tar base
  if [[ ! -f $archive ]]; then
    say "making a Debian 12 base in $archive"
    mmdebstrap --variant=minbase --format=tar --skip=output/dev \
      --dpkgopt='path-exclude=/usr/share/man/*' --dpkgopt='path-exclude=/usr/share/locale/*' \
      bookworm "$archive.part"
    mv "$archive.part" "$archive"
  fi
  base=$(in_buildah from scratch)
  in_buildah add --quiet "$base" "$archive" /
  in_buildah config --env PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$base"
  in_buildah commit --quiet --rm --format docker "$base" debian-base
}

# image_words FIELD: prints a list from the image's configuration, one word on each line.
image_words() {
  in_buildah inspect --type image --format "{{range .Docker.Config.$1}}{{println .}}{{end}}" \
    hubline | sed '/^$/d'
}

container() {
  ((EUID == 0)) || die "container needs root, for buildah's chroot"
  need 'buildah ccache mmdebstrap' buildah ccache mmdebstrap
  make_scratch
  local cache image=$ROOT/build/container/hubline.tar running entrypoint health
  cache=$(ccache --get-config cache_dir)
  mkdir -p "$cache" "$ROOT/build/container"
  make_base_image
  # Only Docker's format has health checks. WERROR makes the compiler's flags those of ./dev build.
  in_buildah bud --format docker --pull-never --build-arg BASE=localhost/debian-base \
    --build-arg WERROR=ON --volume "$cache:/ccache" --tag hubline "$ROOT"

  mapfile -t entrypoint < <(image_words Entrypoint)
  mapfile -t health < <(image_words Healthcheck.Test)
  [[ ${health[0]:-} == CMD ]] || die "the image has no health check"
  running=$(in_buildah from --pull-never hubline)
  [[ $(in_buildah run "$running" -- id -u) == 10001 ]] || die "the image's user is not 10001"
  in_buildah copy --quiet --chmod 755 "$running" "$SERVE_JOURNEY" /serve_journey.sh
  in_buildah run "$running" -- /serve_journey.sh "${entrypoint[@]}" -- "${health[@]:1}"

  rm -f "$image"
  in_buildah push --quiet hubline "docker-archive:$image:hubline:latest"
  say "the image served a journey and its page, and passed its health check: $image, $(du -h "$image" | cut -f1)"
}

# serve_from PREFIX [FLAG...] [-- COMMAND...]
serve_from() {
  (cd "$SCRATCH" && PATH=$1/bin:$PATH "$SERVE_JOURNEY" "$1/bin/hubline-server" "${@:2}")
}

# The packages are unpacked and not installed, which leaves this machine as it is.
try_debs() {
  local unpacked=$SCRATCH/deb project=$SCRATCH/project deb
  apt-get install --simulate -qq "$@" >/dev/null || die "apt cannot meet the packages' dependencies"
  for deb in "$@"; do dpkg-deb --extract "$deb" "$unpacked"; done

  cp -r "$ROOT/tests/package" "$project"
  cmake -S "$project" -B "$project/build" -G Ninja --log-level=WARNING \
    -DCMAKE_PREFIX_PATH="$unpacked/usr"
  compile "$project/build"
  serve_from "$unpacked/usr" --flag_file="$unpacked/etc/hubline/server.flags" \
    --state_dir="$SCRATCH/state" -- "$project/build/compare_arrivals"
  say "the .deb served a journey and its page, and an outside project linked both libraries"
}

# Builds what is committed. The clone is gone before its programs run.
try_clone() {
  local clone=$SCRATCH/clone
  git clone --quiet "file://$ROOT" "$clone"
  cmake -S "$clone" -B "$clone/build/release" -G Ninja --log-level=WARNING -DHUBLINE_TESTS=OFF \
    -DHUBLINE_WERROR=ON
  CCACHE_BASEDIR=$clone compile "$clone/build/release" hubline-server hubline
  cmake --install "$clone/build/release" --prefix "$SCRATCH/prefix" >/dev/null
  rm -rf "$clone"
  serve_from "$SCRATCH/prefix"
  say "a build from file://$ROOT served a journey"
}

packages() {
  install_for_build
  need 'dpkg-shlibdeps file git' dpkg-dev file git
  make_scratch
  local folder=$ROOT/build/packages
  configure "$RELEASE" -DHUBLINE_WERROR=ON
  compile "$RELEASE" hubline-server hubline
  rm -rf "$folder"
  cpack --config "$RELEASE/CPackConfig.cmake" -B "$folder"
  try_debs "$folder"/*.deb
  try_clone
  say "the packages are in $folder"
}
