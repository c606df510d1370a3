# Functions that install the tools of the other scripts, which source this file from the
# repository's root. Tools go into `target/tools`, so nothing outside the clone changes.

tools=$PWD/target/tools
export PATH="$PATH:$tools/bin:$tools/python/bin"

# Usage: need_cargo_tool CRATE VERSION
need_cargo_tool() {
    if ! command -v "$1" >/dev/null; then
        # The tool runs for seconds, so optimizing it would cost far more time than it saves.
        cargo install --quiet --locked --debug --root "$tools" --version "$2" "$1"
    fi
}

# Usage: need_python_tool COMMAND REQUIREMENT
need_python_tool() {
    if [ ! -x "$tools/python/bin/$1" ]; then
        [ -d "$tools/python" ] || python3 -m venv "$tools/python"
        "$tools/python/bin/pip" install --quiet --disable-pip-version-check "$2"
    fi
}
