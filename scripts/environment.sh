# Sourced by start and test, with $root set. Defines `provide`.

# Any Python will do here. environment.py goes on to choose the one that the post runs on.
find_python() {
    for candidate in python3.14 python3.13 python3.12 python3.11 python3 python "$root/.venv/bin/python"; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 8))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    cat "$root/scripts/no-python.txt" >&2
    return 1
}

# provide NAME FILE: makes .venv if needed and installs a requirements file into it. Once that
# file is installed, this needs no network.
provide() {
    python=$(find_python) || return
    "$python" "$root/scripts/environment.py" "$1" "$2"
}
