#!/bin/sh
# Installs the pinned clients into `installed`, and compiles the Java and Go drivers.
set -eu
cd "$(dirname "$0")"

[ -x installed/python/bin/pip ] || python3 -m venv installed/python
installed/python/bin/pip install --quiet --disable-pip-version-check --no-deps -r python/requirements.txt

# Jars of versions that were pinned before must not stay on the class path.
rm -rf installed/jars
mvn --batch-mode --quiet -f java/pom.xml dependency:copy-dependencies -DoutputDirectory="$PWD/installed/jars"
javac -cp 'installed/jars/*' -d installed/classes java/Driver.java

go build -C go -mod=readonly -o ../installed/go-driver .
