# Sourced by the end-to-end tests, whose one argument is the build folder.
set -euo pipefail
build=$(cd "$1" && pwd)
source_dir=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
examples=$source_dir/scenarios/examples
scratch=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; wait; rm -rf "$scratch"' EXIT
cd "$scratch"

needs() {
    for tool in "$@"; do
        command -v "$tool" >/dev/null || { echo "skipped: $tool is not installed" && exit 77; }
    done
}

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Retries a command for up to 30 seconds.
eventually() {
    for _ in $(seq 150); do
        "$@" && return
        sleep 0.2
    done
    fail "this never held: $*"
}

start_display() {
    Xvfb -displayfd 3 -noreset -screen 0 "$1x24" 3>display 2>/dev/null &
    eventually test -s display
    export DISPLAY=:$(<display) XDG_CONFIG_HOME=$scratch/config
    unset WAYLAND_DISPLAY
}

start_app() {
    "$build/lcdsim-gui" "$@" &
    app=$!
    eventually xdotool search --onlyvisible --name 'lcdsim$' >/dev/null
    xdotool mousemove 900 8
}

stop_app() {
    xdotool key ctrl+q
    wait "$app" || fail "the app ended with status $?"
}

click() { xdotool mousemove "$1" "$2" sleep 0.1 click 1 sleep 0.1; }
