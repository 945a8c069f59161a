"""Runs `datahub-access` with Node. The wheel holds the command's JavaScript in `package`, beside this file.

jsii's own launcher starts its runtime first, which prints warnings of its own, and it exits with 1 when
anything fails. To a pipeline, 1 means that access is gained.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).parent / 'package' / 'lib' / 'cli' / 'bin.js'
OLDEST_NODE = (20, 9)
NO_ANSWER = 2


class CannotStartError(Exception):
    """Says why the command cannot start, and how to fix it."""


def working_node() -> str:
    """Tries Node first, because a version manager's shim or a bad NODE_OPTIONS would also exit with 1."""
    node = os.environ.get('JSII_NODE') or 'node'
    fix = 'Install Node.js {}.{} or later, and put it on PATH or in JSII_NODE.'.format(*OLDEST_NODE)
    try:
        trial = subprocess.run(
            [node, '--print', 'process.version'],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors='replace',
        )
    except OSError as error:
        raise CannotStartError(f'cannot run "{node}" ({error.strerror}). {fix}') from error
    version = re.search(r'^v(\d+)\.(\d+)\.\d+', trial.stdout, re.MULTILINE)
    if trial.returncode != 0 or not version:
        raise CannotStartError(f'"{node} --print process.version" fails. Run it to see why. {fix}')
    if (int(version[1]), int(version[2])) < OLDEST_NODE:
        raise CannotStartError(f'Node.js {version[0]} is too old. {fix}')
    return node


def environment() -> dict[str, str]:
    """Lets `export` find Alibaba Cloud's client where `npm install` has put it: in this folder, or above."""
    folders = [str(folder / 'node_modules') for folder in (Path.cwd(), *Path.cwd().parents)]
    given = os.environ.get('NODE_PATH')
    return {**os.environ, 'NODE_PATH': os.pathsep.join([*folders, given] if given else folders)}


def run() -> int:
    if not SCRIPT.is_file():
        raise CannotStartError(f'{SCRIPT} is missing. Install the package again.')
    command = [working_node(), str(SCRIPT), *sys.argv[1:]]
    if os.name == 'nt':
        # There, `exec` would return to the shell before the command has ended.
        return subprocess.run(command, env=environment()).returncode
    os.execvpe(command[0], command, environment())


def main() -> int:
    try:
        return run()
    except CannotStartError as error:
        message = str(error)
    except Exception as error:
        message = f'crashed ({type(error).__name__}), and has no answer.'
    print(f'datahub-access: {message}', file=sys.stderr)
    return NO_ANSWER
