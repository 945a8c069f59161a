// Makes a call of `calls.ts` in a stack of its own. `bridge/make_calls.py` is its twin.
import * as cdktf from 'cdktf';
import * as library from '../../src';

function evaluate(value, stack) {
  if (Array.isArray(value)) return value.map((one) => evaluate(one, stack));
  // Python has only `None`, which means that a value is left out.
  if (value === null) return undefined;
  if (typeof value !== 'object') return value;
  if (!('$' in value)) {
    return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, evaluate(one, stack)]));
  }
  if (value.$ === 'stack') return stack;
  if (value.$ === 'text') return evaluate(value.args, stack).join('');

  const [name, member] = value.$.split('.');
  const owner = 'on' in value ? evaluate(value.on, stack) : (library[name] ?? cdktf[name]);
  if (!('on' in value) && !member) return new owner(...evaluate(value.args, stack));
  return 'args' in value ? owner[member ?? name](...evaluate(value.args, stack)) : owner[member ?? name];
}

export function outcomeOf(steps, outdir: string): { config?: object; refused?: string } {
  const stack = new cdktf.TerraformStack(new cdktf.App({ outdir }), 'shop');
  new library.AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });
  try {
    const result = evaluate(steps, stack).at(-1);
    if (typeof result === 'string') new cdktf.TerraformLocal(stack, 'result', result);
    return { config: JSON.parse(cdktf.Testing.synth(stack, true)) };
  } catch (error) {
    return { refused: (error as Error).message };
  }
}
