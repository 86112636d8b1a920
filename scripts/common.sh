# shellcheck shell=bash
# Sourced by the other scripts: moves to the project's root, and installs and builds on request.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 3
target=${CARGO_TARGET_DIR:-$PWD/target}
cppg=$target/release/cppg
PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

have() { command -v "$1" >/dev/null; }

have_libclang() {
  local folder
  for folder in "${LIBCLANG_PATH:-/usr/lib}" /usr/lib/llvm-*/lib /usr/lib/*-linux-gnu /usr/lib64 \
    /Library/Developer/CommandLineTools/usr/lib; do
    if compgen -G "$folder/libclang*.so*" >/dev/null || [ -e "$folder/libclang.dylib" ]; then
      return 0
    fi
  done
  return 1
}

# Installs the Debian packages named, after saying so.
install_packages() {
  [ $# -gt 0 ] || return 0
  if ! have apt-get; then
    echo "Please install these, or your system's equivalents, and run this again: $*" >&2
    exit 3
  fi
  local as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  echo "Installing with ${as_root[*]:+sudo }apt-get: $*" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2
}

# Takes pairs COMMAND=PACKAGE, and installs the package of each command that is missing.
need() {
  local pair missing=()
  for pair in "$@"; do
    have "${pair%=*}" || missing+=("${pair#*=}")
  done
  install_packages "${missing[@]}"
}

need_build_tools() {
  need g++=g++ make=make cmake=cmake
  have_libclang || install_packages libclang1
  if ! have cargo; then
    need curl=curl update-ca-certificates=ca-certificates
    echo "Installing Rust with rustup" >&2
    curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path >&2
  fi
}

build() {
  need_build_tools
  [ -x "$cppg" ] || echo "The first build compiles HiGHS, which takes about ten minutes." >&2
  cargo build --release --locked
}

# Puts the pinned Python packages, in an environment of their own, first on the PATH.
need_python() {
  local environment=$target/python
  if ! cmp -s scripts/requirements.txt "$environment/requirements.txt"; then
    python3 -c 'import ensurepip, venv' 2>/dev/null || install_packages python3 python3-venv
    echo "Installing scripts/requirements.txt into $environment" >&2
    python3 -m venv --clear "$environment"
    "$environment/bin/pip" install --quiet --disable-pip-version-check -r scripts/requirements.txt >&2
    cp scripts/requirements.txt "$environment/"
  fi
  PATH=$environment/bin:$PATH
}
