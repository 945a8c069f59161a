// The inputs of a module, or of a resource that we do not read, as text in which to look for the names of DataHub.
import { BlockInstance, EvaluatedStack } from './hcl/stack';
import { isKnown, textOf, valueAt } from '../resources/values';

const REFERENCE = /\b(var|local|data\.\w+_policy_document|alicloud_\w+_policy)\.([\w-]+)/g;

/** An expression, and the definitions of the variables, locals and policies that it comes from. */
function sourcesOf(expression: unknown, { config, options }: EvaluatedStack): string[] {
  const texts = new Set([textOf(expression)]);
  for (const text of texts) {
    for (const [, type, name] of text.matchAll(REFERENCE)) {
      const section = type === 'local' ? 'locals' : type.startsWith('data.') ? type : `resource.${type}`;
      const path = type === 'var' ? ['variable', name, 'default'] : [...section.split('.'), name];
      texts.add(textOf((type === 'var' && options.variables?.get(name)) || valueAt(config, ...path)));
    }
  }
  return [...texts];
}

/** An unknown value keeps none of its text, as in `var.debug ? "AdministratorAccess" : ""`. So its sources stand for it. */
export function inputsOf(block: object, stack: EvaluatedStack, { bindings }: BlockInstance): string {
  const inputs = Object.entries(block).filter(([name]) => !['count', 'depends_on'].includes(name));
  return textOf(
    inputs.map(([name, expression]) => {
      const value = stack.value(expression, bindings);
      if (!isKnown(value)) return [value, sourcesOf(expression, stack), [...bindings.values()]];
      // Each instance has its own part of a known `for_each` in its other inputs.
      return name === 'for_each' ? [] : value;
    }),
  );
}
