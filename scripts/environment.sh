# Sourced by start and test, with $root set. Defines `provide`.

find_python() {
    for candidate in python3 python3.14 python3.13 python3.12 python3.11 python; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "Python 3.11 or later is needed, and none was found on the PATH." >&2
    return 1
}

# provide NAME FILE: makes .venv if needed and installs a requirements file into it. Once that
# file is installed, this needs no network.
provide() {
    if ! [ -x "$root/.venv/bin/python" ] || ! [ -e "$root/.venv/bin/pip" ]; then
        python=$(find_python)
        "$python" -m venv --clear "$root/.venv"
    fi
    if ! cmp -s "$2" "$root/.venv/$1.installed"; then
        echo "Installing $1 packages. This needs the internet, once." >&2
        "$root/.venv/bin/python" -m pip install --quiet --disable-pip-version-check -r "$2" >&2
        cp "$2" "$root/.venv/$1.installed"
    fi
}
