# shellcheck shell=bash
# What the scripts share. Each `need_*` installs one thing if it is missing, and says so first.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

TOOLS=${AMENDS_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/amends}
PATH=$TOOLS/bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
TRUNK_VERSION=0.21.14
WASM=wasm32-unknown-unknown

say() { printf '==> %s\n' "$*" >&2; }
die() { printf 'error: %s\n' "$*" >&2; exit 1; }
has() { command -v "$1" >/dev/null; }

# apt_install WHY PACKAGE...
apt_install() {
  local why=$1 as_root=(env DEBIAN_FRONTEND=noninteractive)
  shift
  has apt-get || die "please install $why, then run this again (on Debian: $*)"
  say "Installing $why with apt-get: $*"
  if [ "$(id -u)" != 0 ]; then
    has sudo || die "that needs root. Please run this as root, then try again: apt-get install $*"
    say "That needs root, so sudo may ask for your password"
    as_root=(sudo "${as_root[@]}")
  fi
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "$@" >&2
}

need_rust() {
  has cc || apt_install "a linker, for Rust" build-essential
  has cargo || apt_install "Rust (rustup installs it too)" rustc-web cargo-web rustfmt-web rust-web-clippy
}

need_node() {
  has npm || apt_install "Node.js, which bundles the editor" nodejs npm
  if ! cmp -s package-lock.json node_modules/.installed; then
    say "Installing the editor, the bundler and the test runner into node_modules"
    npm ci --no-audit --no-fund >&2
    cp package-lock.json node_modules/.installed
  fi
}

has_wasm_target() { [ -d "$(rustc --print target-libdir --target $WASM)" ]; }
has_debian_rust() { has wasm-ld-22 && [ -x /usr/bin/cargo ] && [ -d "$(/usr/bin/rustc --print sysroot)/lib/rustlib/src/rust/library" ]; }
has_conda_rust() { [ -d "$TOOLS/rust/lib/rustlib/$WASM" ]; }

# from_conda FOLDER PACKAGE... takes conda-forge's builds, if this machine has a program that installs from there.
from_conda() {
  local folder=$TOOLS/$1 conda
  shift
  conda=$(command -v micromamba || command -v mamba || command -v conda) || return 1
  say "Fetching $* from conda-forge into $folder"
  "$conda" create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge "$@" >&2
}

# The last resort is Debian's compiler, which is slower and must build the standard library from source.
need_wasm_target() {
  need_rust
  has_wasm_target || has_conda_rust || has_debian_rust && return
  if has rustup; then
    say "Adding Rust's WebAssembly target with rustup"
    rustup target add $WASM >&2 && return
    say "rustup could not add it, so another copy of the compiler will build the site"
  fi
  from_conda rust rust "rust-std-$WASM" && return
  apt_install "a Rust compiler with the source of its library" rustc-web cargo-web rust-web-src lld-22
}

# Runs a command with a compiler for WebAssembly. It has its own folder, since it may not be the native compiler.
for_wasm() {
  if has_wasm_target; then
    CARGO_TARGET_DIR=$PWD/target/wasm "$@"
  elif has_conda_rust; then
    CARGO_TARGET_DIR=$PWD/target/wasm PATH=$TOOLS/rust/bin:$PATH "$@"
  else
    CARGO_TARGET_DIR=$PWD/target/wasm PATH=$TOOLS/bin:/usr/bin:$PATH RUSTC_BOOTSTRAP=1 \
      CARGO_UNSTABLE_BUILD_STD=std,panic_abort CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22 "$@"
  fi
}

# need_tool COMMAND VERSION WHY CARGO-INSTALL-ARGUMENT...
need_tool() {
  local command=$1 version=$2 why=$3
  shift 3
  [ "$("$command" --version 2>/dev/null)" = "$command $version" ] && return
  say "Building $command $version into $TOOLS, $why. This takes a few minutes, once"
  cargo install --root "$TOOLS" --force --version "$version" "$@" >&2
}

fetch_trunk() {
  from_conda conda "trunk=$TRUNK_VERSION" || return 1
  mkdir -p "$TOOLS/bin"
  ln -sf "$TOOLS/conda/bin/trunk" "$TOOLS/bin/trunk"
}

# Any Trunk of the same series will do. Compiling it takes minutes, so that is the last resort.
need_trunk() {
  [[ $(trunk --version 2>/dev/null) == "trunk ${TRUNK_VERSION%.*}."* ]] && return
  fetch_trunk && return
  need_tool trunk $TRUNK_VERSION "to assemble the site" --locked --debug --no-default-features trunk
}

need_site_tools() {
  need_wasm_target
  need_node
  need_trunk
  need_tool wasm-bindgen "$(sed -n 's/^wasm-bindgen = "=\(.*\)"/\1/p' web/Cargo.toml)" \
    "to join WebAssembly to the page" --debug wasm-bindgen-cli --bin wasm-bindgen
}

# need_component CARGO-SUBCOMMAND RUSTUP-COMPONENT DEBIAN-PACKAGE
need_component() {
  cargo "$1" --version >/dev/null 2>&1 && return
  if has rustup; then
    say "Adding $2 with rustup"
    rustup component add "$2" >&2
  else
    apt_install "$2" "$3"
  fi
}

# Sets CHROMIUM, unless the user has.
need_chromium() {
  local mac="/Applications/Google Chrome.app/Contents/MacOS/Google Chrome" name
  for name in "${CHROMIUM:-chromium}" chromium-browser google-chrome "$mac"; do
    CHROMIUM=$(command -v "$name") && export CHROMIUM && return
  done
  apt_install "Chromium, for the browser tests" chromium fonts-dejavu-core
  export CHROMIUM=/usr/bin/chromium
}

# Sets FIREFOX, unless the user has.
need_other_browsers() {
  has "${FIREFOX:-firefox-esr}" || has firefox || apt_install "Firefox, for the smoke tests" firefox-esr
  FIREFOX=$(command -v "${FIREFOX:-firefox-esr}" || command -v firefox)
  export FIREFOX
  has WebKitWebDriver || apt_install "WebKit, for the smoke tests" webkit2gtk-driver
  has xvfb-run && has xauth || apt_install "a virtual screen for WebKit" xvfb xauth
}
