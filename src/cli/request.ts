// A request as the flags of `check`: reading them, and writing them for the examples of `diff`.
import { shellLine } from './print';
import { CatalogueEntry, findAction, findOperation } from '../datahub/catalogue';
import { ACCOUNT, withoutWildcards, PROJECT, REGION, SUBSCRIPTION, TOPIC } from '../datahub/names';
import { Place, SlotName, slotsOf } from '../evaluator/classes/grammars';
import { Request } from '../evaluator/decide';
import { InputError } from '../evaluator/errors';
import { ContextValue } from '../evaluator/operators';
import { CONDITION_KEYS, RequestPropName } from '../ram/condition-keys';
import { nearestOperation } from '../review/lint/finding';
import { contextEntries, contextOf, propFor } from '../review/request';
import { refuse } from '../util/input';
import { checkLiteral, ValueRule } from '../util/value-rule';

export interface RequestFlags extends Place, Readonly<Partial<Record<RequestPropName, string>>> {
  readonly operation?: string;
  readonly action?: string;
  readonly resource?: string;
  readonly context?: readonly string[];
}

/** A flag, with its value where it has one. For `--var`, the value is the variable's name. */
export function flagOf(prop: string, value?: string): string {
  const flag = `--${prop.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  return value === undefined ? flag : `${flag} ${shellLine([prop === 'var' ? `${value}=VALUE` : value])}`;
}

// Case is kept, for the evaluator to weigh.
const named = (rule: ValueRule): ValueRule => ({ ...withoutWildcards(rule), lowerCase: false });
const RULES: Partial<Record<SlotName, ValueRule>> = {
  region: named(REGION),
  account: named(ACCOUNT),
  project: named(PROJECT),
  topic: named(TOPIC),
  subscription: named(SUBSCRIPTION),
  schema: { ...named(ACCOUNT), what: 'a schema version' },
  group: {
    ...named(TOPIC),
    what: 'a consumer group',
    legal: /^\w{1,128}$/,
    fix: 'Use letters, digits or "_".',
  },
};
const OPTIONAL: readonly SlotName[] = ['account', 'schema', 'group'];

function truthOf(flag: string, text: string | undefined): boolean | undefined {
  if (text !== undefined && !/^(true|false)$/i.test(text)) {
    refuse(flag, text, 'is not a boolean', 'Use true or false.');
  }
  return text === undefined ? undefined : text.toLowerCase() === 'true';
}

/** `--context` refuses the keys of these flags. The list never grows: scripts may give any other key that way. */
const ONLY_BY_FLAG: readonly string[] = ['sourceIp', 'time', 'https', 'mfa'];

function contextFrom(flags: RequestFlags): Map<string, ContextValue> {
  const given = CONDITION_KEYS.map(({ family, request: { prop } }) => [
    prop,
    family === 'Bool' ? truthOf(flagOf(prop), flags[prop]) : flags[prop],
  ]);
  const context = contextOf(Object.fromEntries(given), flagOf);
  for (const pair of flags.context ?? []) {
    const [, key, value] =
      /^([^=]+)=(.*)$/s.exec(pair) ?? refuse('--context', pair, 'is not a pair', 'Use KEY=VALUE.');
    const own = propFor(key);
    if (own && ONLY_BY_FLAG.includes(own)) {
      refuse('--context', pair, 'has a flag of its own', `Use ${flagOf(own)}.`);
    }
    // A key that is given several times has a set of values.
    const earlier = context.get(key) as string | string[] | undefined;
    context.set(key, earlier === undefined ? value : [earlier, value].flat());
  }
  return context;
}

export function operationOf(name: string, usualFix: string): CatalogueEntry {
  const operation = findOperation(name);
  if (operation) return operation;
  const meant = nearestOperation(name.replace(/^dhs:/, ''));
  return refuse(
    '--operation',
    name,
    'is not a DataHub operation',
    meant ? `Did you mean ${meant.name}?` : usualFix,
  );
}

export function requestOf(flags: RequestFlags): Request {
  const { operation: name, action, resource } = flags;
  const context = contextFrom(flags);
  if (name === undefined && action !== undefined && resource !== undefined) {
    if (!/^[\w.-]+:[\w.:/-]+$/.test(action)) {
      refuse('--action', action, 'is not one action', 'Use a form such as dhs:FetchConfig.');
    }
    return { action, resource, context };
  }
  if (name === undefined || action !== undefined || resource !== undefined) {
    throw new InputError(
      'give either --operation, or --action with --resource. See `datahub-access check --help`.',
    );
  }
  const operation = operationOf(name, 'Use a name such as PutRecords, or --action with --resource.');
  const place: Place = {};
  for (const slot of slotsOf(operation.resourceForm)) {
    if (flags[slot] === undefined && !OPTIONAL.includes(slot)) {
      throw new InputError(`${operation.name} needs ${flagOf(slot)}.`);
    }
    if (flags[slot] !== undefined) checkLiteral(flagOf(slot), flags[slot], RULES[slot]!);
    place[slot] = flags[slot];
  }
  return { action: operation.action, form: operation.resourceForm, place, context };
}

/** The flags with which `check` asks about a request. */
export function checkArguments(request: Request, principal: string | undefined): string[] {
  const target =
    'resource' in request
      ? ['--action', request.action, '--resource', request.resource]
      : [
          '--operation',
          findAction(request.action)!.name,
          ...slotsOf(request.form).flatMap((slot) => [flagOf(slot), request.place[slot]!]),
        ];
  const context = contextEntries(request.context).flatMap(([key, value]) => {
    const own = propFor(key);
    return own ? [flagOf(own), value] : ['--context', `${key}=${value}`];
  });
  return [...(principal ? ['--principal', principal] : []), ...target, ...context];
}
