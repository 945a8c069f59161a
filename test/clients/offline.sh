#!/bin/sh
# Runs a command in a network namespace that has only loopback, where the system gives us one.
set -eu

if unshare -rn ip link set lo up 2>/dev/null; then
  echo 'The server and the clients run in a network namespace that has only loopback.'
  exec unshare -rn sh -c 'ip link set lo up && exec "$@"' sh "$@"
fi
echo 'No network namespace: "unshare -rn ip link set lo up" failed. The clients still get only loopback endpoints and dummy keys.' >&2
exec "$@"
