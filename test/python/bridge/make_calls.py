"""Makes each call of calls.json in a stack of its own, and writes outcomes.json. `make-call.ts` is its twin."""

import inspect
import json
import re
from pathlib import Path

import cdktf
import cdktf_alicloud_datahub_access as library


def python_name(name):
    if name == 'with':
        return 'with_'
    return name if name.isupper() else re.sub(r'([A-Z])', r'_\1', name).lower()


def evaluate(value, stack):
    if isinstance(value, list):
        return [evaluate(one, stack) for one in value]
    if not isinstance(value, dict):
        return value
    if '$' not in value:
        return {python_name(key): evaluate(one, stack) for key, one in value.items()}
    if value['$'] == 'stack':
        return stack
    if value['$'] == 'text':
        return ''.join(f'{part}' for part in evaluate(value['args'], stack))

    if 'on' in value:
        found = getattr(evaluate(value['on'], stack), python_name(value['$']))
    else:
        owner, _, member = value['$'].partition('.')
        found = getattr(library if hasattr(library, owner) else cdktf, owner)
        found = getattr(found, python_name(member)) if member else found
    if 'args' not in value:
        return found

    args = evaluate(value['args'], stack)
    parameters = inspect.signature(found.__init__ if isinstance(found, type) else found).parameters.values()
    takes_keywords = any(one.kind is inspect.Parameter.KEYWORD_ONLY for one in parameters)
    if takes_keywords and args and isinstance(args[-1], dict):
        return found(*args[:-1], **args[-1])
    return found(*args)


def outcome_of(steps):
    stack = cdktf.TerraformStack(cdktf.App(outdir='cdktf.out'), 'shop')
    library.AlicloudProvider(stack, 'alicloud', region='cn-hangzhou')
    try:
        result = evaluate(steps, stack)[-1]
        if isinstance(result, str):
            cdktf.TerraformLocal(stack, 'result', result)
        return {'config': json.loads(cdktf.Testing.synth(stack, True))}
    except Exception as error:
        return {'refused': str(error)}


calls = json.loads(Path('calls.json').read_text())
Path('outcomes.json').write_text(json.dumps([outcome_of(steps) for steps in calls]))
