// The checks and the wording of a request, shared by the command and by tests.
import { Request, resourceOf } from '../evaluator/decide';
import { Context, ContextValue } from '../evaluator/operators';
import { displayText } from '../evaluator/unknown-labels';
import { parseAddress } from '../ram/address';
import { HTTPS_KEY, MFA_KEY, SOURCE_IP_KEY, TIME_KEY } from '../ram/condition';
import { TIME } from '../ram/time';
import { checkFlag, refuse } from '../util/input';
import { checkLiteral } from '../util/value-rule';

export interface Circumstances {
  readonly sourceIp?: string;
  readonly time?: string;
  readonly https?: boolean;
  readonly mfa?: boolean;
}

export const CONTEXT_KEYS: Readonly<Record<keyof Circumstances, string>> = {
  sourceIp: SOURCE_IP_KEY,
  time: TIME_KEY,
  https: HTTPS_KEY,
  mfa: MFA_KEY,
};

/** The prop that supplies a condition key, if one does. */
export function propFor(key: string): string | undefined {
  return Object.entries(CONTEXT_KEYS).find(([, known]) => known === key)?.[0];
}

/** `named` gives the name by which the user knows a prop. */
export function contextOf(given: Circumstances, named: (prop: string) => string): Map<string, ContextValue> {
  const context = new Map<string, ContextValue>();
  const { sourceIp, time } = given;
  if (sourceIp !== undefined) {
    if (typeof sourceIp !== 'string' || parseAddress(sourceIp) === undefined) {
      refuse(named('sourceIp'), sourceIp, 'is not one IPv4 address', 'Use a form such as "192.0.2.7".');
    }
    context.set(SOURCE_IP_KEY, sourceIp);
  }
  if (time !== undefined) context.set(TIME_KEY, checkLiteral(named('time'), time, TIME));
  for (const prop of ['https', 'mfa'] as const) {
    if (given[prop] !== undefined) context.set(CONTEXT_KEYS[prop], `${checkFlag(named(prop), given[prop])}`);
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
