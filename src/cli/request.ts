// A request as the flags of `check`: reading them, and writing them for the examples of `diff`.
import { shellLine } from './print';
import { CatalogueEntry, findAction } from '../datahub/catalogue';
import { Call, CALLS, Client, CLIENTS, findCall, findClient } from '../datahub/clients';
import { ACCOUNT, NAME_RULES, TOPIC, withoutWildcards } from '../datahub/names';
import { Place, SlotName, slotsOf } from '../evaluator/classes/grammars';
import { FormRequest, Request } from '../evaluator/decide';
import { InputError } from '../evaluator/errors';
import { ContextValue } from '../evaluator/operators';
import { nameInId } from '../evaluator/subscription-names';
import { CONDITION_KEYS, RequestPropName } from '../ram/condition-keys';
import { contextEntries, contextOf, propFor } from '../review/request';
import { groupBy } from '../util/collections';
import { refuse } from '../util/input';
import { nearest } from '../util/nearest';
import { checkLiteral, ValueRule } from '../util/value-rule';

export interface RequestFlags extends Place, Readonly<Partial<Record<RequestPropName, string>>> {
  readonly operation?: string;
  readonly client?: string;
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
  ...Object.fromEntries(Object.entries(NAME_RULES).map(([slot, rule]) => [slot, named(rule)])),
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

function guess(text: string, choices: readonly { name: string }[]): string | undefined {
  const names = choices.map(({ name }) => name);
  const meant = nearest(text, names);
  return meant && `Did you mean ${meant}?`;
}

export const callOf = (name: string, usualFix: string): Call =>
  findCall(name) ??
  refuse(
    '--operation',
    name,
    'is not a DataHub operation',
    guess(name.replace(/^dhs:/, ''), CALLS) ?? usualFix,
  );

function clientOf(name: string): Client {
  const fix = guess(name, CLIENTS) ?? `Use one of ${CLIENTS.map((one) => one.name).join(', ')}.`;
  return findClient(name) ?? refuse('--client', name, 'is not a client that we know', fix);
}

/** What an answer has to say of the calls whose action Alibaba does not document. */
export function assumptionNotes(calls: readonly Call[]): string[] {
  const assumed = calls.filter(({ basis }) => basis === 'assumed');
  return [...groupBy(assumed, ({ checkedAs }) => checkedAs!.action)].map(
    ([action, same]) =>
      `we assume that RAM checks ${action} for ${same.map(({ name }) => name).join(', ')}; Alibaba does not document it`,
  );
}

/** One request to RAM, and the calls that make it. */
export interface Step {
  /** None for `--action`. */
  readonly calls: readonly Call[];
  /** Missing where we do not know what RAM checks. */
  readonly request?: Request;
}

/** What `check` was asked. Only a client has several steps. */
export interface Asked {
  readonly client?: Client;
  readonly steps: readonly Step[];
}

/** The id that stands for the name of a `Subscription` is no legal id, and needs no check. */
export const checkName = (slot: SlotName, name: string, rule: ValueRule): string =>
  slot === 'subscription' && nameInId(name) ? name : checkLiteral(flagOf(slot), name, rule);

function placeOf({ resourceForm }: CatalogueEntry, flags: RequestFlags, neededBy: string): Place {
  const place: Place = {};
  for (const slot of slotsOf(resourceForm)) {
    const name = (place[slot] = flags[slot]);
    if (name === undefined && !OPTIONAL.includes(slot)) {
      throw new InputError(`${neededBy} needs ${flagOf(slot)}.`);
    }
    if (name !== undefined) checkName(slot, name, RULES[slot]!);
  }
  return place;
}

export function askedBy(flags: RequestFlags): Asked {
  const { operation, action, resource } = flags;
  const context = contextFrom(flags);
  const given = [operation, flags.client, action].filter((one) => one !== undefined);
  if (given.length !== 1 || (action === undefined) !== (resource === undefined)) {
    throw new InputError(
      'give either --operation, or --action with --resource, or --client. See `datahub-access check --help`.',
    );
  }
  if (action !== undefined && resource !== undefined) {
    if (!/^[\w.-]+:[\w.:/-]+$/.test(action)) {
      refuse('--action', action, 'is not one action', 'Use a form such as dhs:FetchConfig.');
    }
    return { steps: [{ calls: [], request: { action, resource, context } }] };
  }
  const client = flags.client === undefined ? undefined : clientOf(flags.client);
  const calls = client?.calls ?? [
    callOf(operation!, 'Use a name such as PutRecords, or --action with --resource.'),
  ];
  const byAction = groupBy(calls, ({ name, checkedAs }) => checkedAs?.action ?? name);
  const steps = [...byAction].map(([checked, same]): Step => {
    const [{ name, checkedAs }] = same;
    if (!checkedAs) return { calls: same };
    const place = placeOf(checkedAs, flags, client ? flagOf('client', client.name) : name);
    return { calls: same, request: { action: checked, form: checkedAs.resourceForm, place, context } };
  });
  return { client, steps };
}

function operationArguments({ action, form, place }: FormRequest): string[] {
  const names = slotsOf(form).flatMap((slot) => [flagOf(slot), nameInId(place[slot]) ?? place[slot]!]);
  return ['--operation', findAction(action)!.name, ...names];
}

/** The flags with which `check` asks about a request. */
export function checkArguments(request: Request, principal: string | undefined): string[] {
  const target =
    'resource' in request
      ? ['--action', request.action, '--resource', request.resource]
      : operationArguments(request);
  const context = contextEntries(request.context).flatMap(([key, value]) => {
    const own = propFor(key);
    return own ? [flagOf(own), value] : ['--context', `${key}=${value}`];
  });
  return [...(principal ? ['--principal', principal] : []), ...target, ...context];
}
