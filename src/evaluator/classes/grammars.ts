// The texts that can appear in a request.
import { ANY, Grammar, Slot } from './partition';
import { ACCOUNT, PROJECT, REGION, SUBSCRIPTION, TOPIC } from '../../datahub/names';
import { Level, pathPieces, ResourceForm, SHAPES } from '../../datahub/resource-form';

const LOWER = 'xyzabcdefghijklmnopqrstuvw';
const UPPER = LOWER.toUpperCase();
const DIGITS = '1234567890';
const WORD = `${LOWER}${DIGITS}_${UPPER}`;
/** Whatever can stand between two colons of an ARN. */
const FIELD = `${WORD}-./*@+=,~!#$%&()'";<>[\\]^\`{|}`;

function slot(name: string, first: string, rest: string, min: number, max: number, sample: string): Slot {
  return { name, first, rest, min, max, sample };
}

// DataHub ignores the case of these names, and it is unconfirmed whether RAM ever sees their upper case.
const caseless = (name: string, min: number, max: number): Slot => ({
  ...slot(name, LOWER + UPPER, WORD, min, max, 'example'),
  doubtful: /[A-Z]/,
});

export type SlotName = Level | 'region' | 'account';
export type Place = Partial<Record<SlotName, string>>;

const SLOTS: Record<SlotName, Slot> = {
  region: slot('region', LOWER, `${LOWER}${DIGITS}-`, 1, REGION.maxBytes, 'cn-hangzhou'),
  account: slot('account', DIGITS, DIGITS, 1, ACCOUNT.maxBytes, '1234567890123456'),
  project: caseless('project', 3, PROJECT.maxBytes),
  topic: caseless('topic', 1, TOPIC.maxBytes),
  subscription: slot('subscription', WORD, WORD, 1, SUBSCRIPTION.maxBytes, 'example'),
  connector: slot('connector', WORD, WORD, 1, 128, 'example'),
  schema: slot('schema', DIGITS, DIGITS, 1, 20, '1'),
  group: slot('group', WORD, WORD, 1, 128, 'example'),
};

/** The ARNs of one form, with any parts that `known` gives fixed. */
export function formGrammar(form: ResourceForm, known: Place = {}): Grammar {
  const part = (name: SlotName): string | Slot => known[name] ?? SLOTS[name];
  const names = SHAPES[form].named.map(part);
  const path = pathPieces(form).flatMap((piece, index) => [piece, names[index] ?? '']);
  return ['acs:dhs:', part('region'), ':', part('account'), ':', ...path];
}

/** The ARNs of the subscriptions that the review knows by their names. */
export const NAMED_SUBSCRIPTIONS: Grammar = formGrammar(ResourceForm.SUBSCRIPTION).map((part) =>
  part === SLOTS.subscription ? slot('subscription', '.', `${WORD}.-`, 2, 65, '.example') : part,
);

export function slotsOf(form: ResourceForm): SlotName[] {
  return ['region', 'account', ...SHAPES[form].named];
}

export function arnOf(form: ResourceForm, place: Place): string {
  return formGrammar(form, place)
    .map((part) => (typeof part === 'string' ? part : `<${part.name}>`))
    .join('');
}

/** Any action, in lower case. */
export const ACTION_GRAMMAR: Grammar = [
  slot('service', LOWER, `${LOWER}${DIGITS}-_.`, 1, Infinity, 'dhs'),
  ':',
  slot('action', LOWER + DIGITS, `${LOWER}${DIGITS}-_.:/`, 1, Infinity, 'futureaction'),
];

export const TEXT_GRAMMAR: Grammar = [slot('text', ANY, ANY, 0, Infinity, 'example')];

/**
 * The resources of an action beyond the catalogue, whose form we do not know: any ARN, and any text with as many
 * colons as one of the patterns. Keeping the colons fixed keeps the search small.
 */
export function openGrammars(patterns: readonly string[]): Grammar[] {
  const samples = ['acs', 'dhs', SLOTS.region.sample, SLOTS.account.sample];
  const alphabet = [...new Set(FIELD + patterns.join('').replace(/[:?]/g, ''))].join('');
  const counts = new Set([4, ...patterns.map((pattern) => pattern.split(':').length - 1)]);
  return [...counts].map((colons) =>
    Array.from({ length: colons + 1 }, (_, index) => {
      const last = index === colons;
      const sample = (!last && samples[index]) || 'example';
      const field = slot(`${index}`, alphabet, alphabet, colons === 0 ? 1 : 0, Infinity, sample);
      return last ? [field] : [field, ':'];
    }).flat(),
  );
}
