#!/bin/sh
# Runs a tool of requirements.txt, such as `ruff check`. It installs them in `.tools` first, if they are not there.
set -eu
here=$(dirname "$0")

if ! cmp -s "$here/requirements.txt" "$here/.tools/installed.txt"; then
  python3 -m venv --clear "$here/.tools"
  "$here/.tools/bin/python" -m pip install --quiet --disable-pip-version-check -r "$here/requirements.txt"
  cp "$here/requirements.txt" "$here/.tools/installed.txt"
fi
exec "$here/.tools/bin/python" -m "$@"
