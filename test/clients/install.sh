#!/bin/sh
# Installs the pinned clients into `installed`, and compiles the Java and Go drivers.
# With the argument "python", it installs only that client, which the deploy suite needs too.
set -eu
cd "$(dirname "$0")"

[ -x installed/python/bin/pip ] || python3 -m venv installed/python
installed/python/bin/pip install --quiet --disable-pip-version-check --no-deps -r python/requirements.txt
[ "${1:-}" != python ] || exit 0

# Jars of versions that were pinned before must not stay on the class path.
rm -rf installed/jars
mvn --batch-mode --quiet -f java/pom.xml dependency:copy-dependencies -DoutputDirectory="$PWD/installed/jars"
javac -cp 'installed/jars/*' -d installed/classes java/Driver.java

go build -C go -mod=readonly -o ../installed/go-driver .
