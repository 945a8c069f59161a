// The checks and the wording of a request, shared by the command and by tests.
import { Request, resourceOf } from '../evaluator/decide';
import { Context, ContextValue } from '../evaluator/operators';
import { displayText } from '../evaluator/unknown-labels';
import { parseAddress } from '../ram/address';
import { CONDITION_KEYS, ConditionKey, findConditionKey, RequestPropName } from '../ram/condition-keys';
import { checkFlag, refuse } from '../util/input';
import { checkLiteral } from '../util/value-rule';

/** The prop that supplies a condition key, if one does. */
export function propFor(key: string): string | undefined {
  return findConditionKey(key)?.request.prop;
}

function contextValue(row: ConditionKey, name: string, value: unknown): string {
  switch (row.family) {
    case 'Bool':
      return `${checkFlag(name, value)}`;
    case 'Date':
      return checkLiteral(name, value, row.rule);
    case 'Address':
      return typeof value === 'string' && parseAddress(value) !== undefined
        ? value
        : refuse(name, value, 'is not one IPv4 address', 'Use a form such as "192.0.2.7".');
    case 'String':
      // Any text, since `diff` makes up its examples from the patterns of a policy.
      return typeof value === 'string' ? value : refuse(name, value, 'is not a string', 'Pass text.');
  }
}

/** `named` gives the name by which the user knows a prop. */
export function contextOf(
  given: Readonly<Partial<Record<RequestPropName, unknown>>>,
  named: (prop: string) => string,
): Map<string, ContextValue> {
  const context = new Map<string, ContextValue>();
  for (const row of CONDITION_KEYS) {
    const { prop } = row.request;
    if (given[prop] !== undefined) context.set(row.key, contextValue(row, named(prop), given[prop]));
  }
  return context;
}

export function contextEntries(context: Context): [string, string][] {
  return [...context].flatMap(([key, value]) =>
    [value].flat().map((one): [string, string] => [key, String(one)]),
  );
}

export function requestText(request: Request): string {
  const context = contextEntries(request.context).map(([key, value]) => `${key} ${value}`);
  return displayText(
    `${request.action} on ${resourceOf(request)}${context.length > 0 ? ` with ${context.join(', ')}` : ''}`,
  );
}
