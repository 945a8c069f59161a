// How a snapshot writes names, conditions and unknown things. Two different values never read the same.
import { CLAUSE_WORDS, FLAG_WORDS } from './format-1';
import { ArnNames } from '../../datahub/arn-names';
import { nameInId } from '../../evaluator/subscription-names';
import { Truth } from '../../evaluator/truth';
import { fingerprint, mapUnknowns, sourcesOfLabel } from '../../evaluator/unknown-labels';
import { Clause, Condition } from '../../ram/condition';
import { getOrAdd, sortedSet } from '../../util/collections';
import { replaceUnknowns } from '../../util/unknown';

const withoutUnknowns = (text: string): string => replaceUnknowns(text, () => 'x');

/** A variable or a `Subscription` keeps its name. Anything else keeps only its kind, since an address is no fact about access. */
function kindsIn(label: string): string {
  const kinds = sourcesOfLabel(label).map(
    (one) => /^(var\.[\w-]+|subscription \S+|data\.\w+|\w+(?=\.))/.exec(one)?.[0] ?? 'expression',
  );
  return sortedSet(kinds).join('+');
}

function withFingerprints(text: string): string {
  return mapUnknowns(text, (label, identity) => `\${${kindsIn(label)}#${identity}}`);
}

/** Such as "shop/orders in cn-hangzhou". */
export function arnWords(arnNames: ArnNames, isNamed: boolean): string {
  const { region, account, project, topic, leaf, name } = arnNames;
  const where = `in ${region === '*' ? 'every region' : region}${account === '*' ? '' : ` of account ${account}`}`;
  const names = topic === undefined ? `project ${project}` : `${project}/${topic}`;
  const id = leaf === 'subscriptions' && nameInId(name) ? `named ${nameInId(name)}` : name;
  const last = leaf ? ` (${name === '*' ? `all ${leaf}` : `${leaf.slice(0, -1)} ${id}`})` : '';
  return withFingerprints(isNamed ? `${names}${last} ${where}` : where);
}

export function isPlainPattern(pattern: string): boolean {
  return /^[\w*?.:/-]+$/.test(withoutUnknowns(pattern));
}

/** Plain text as it is, and any other as a JSON string with only visible characters. */
export function quoted(text: string): string {
  if (/^[\w*?.:/+-]+$/.test(withoutUnknowns(text))) return withFingerprints(text);
  const json = JSON.stringify(text).replace(/\$\{/g, '\\u0024{');
  return withFingerprints(json).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (char) =>
    char.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
  );
}

const quotedName = (name: string): string => (/^[\w:]+$/.test(name) ? name : quoted(name));

function clauseWords({ operator, key, values }: Clause): string {
  const shown = sortedSet(values.map(quoted));
  const flag = operator === 'Bool' ? FLAG_WORDS.get(`${key} ${shown}`) : undefined;
  const lead = CLAUSE_WORDS.get(`${operator} ${key}`) ?? `if ${quotedName(key)} ${quotedName(operator)}`;
  return `, ${flag ?? `${lead} ${shown.join(operator.includes('Not') ? ' and ' : ' or ')}`}`;
}

const CONDITION_WORDS = new WeakMap<Condition, string>();

export function conditionWords(condition: Condition): string {
  return getOrAdd(CONDITION_WORDS, condition, () => sortedSet(condition.map(clauseWords)).join(''));
}

/** What a truth is made of, without its doubts, which may be reworded. */
function shapeOf(truth: Truth): unknown {
  if (typeof truth === 'boolean') return truth;
  if ('variable' in truth) return truth.variable;
  return 'not' in truth ? { not: shapeOf(truth.not) } : truth.any.map(shapeOf);
}

/** The end of a line about a Deny that only an export has. */
export const IF_KEPT = ', if the deploy keeps it';

export function ifWords(truth: Truth): string {
  if (truth === true) return '';
  if (typeof truth === 'object' && 'variable' in truth && truth.doubt.kind === 'onlyInExport') return IF_KEPT;
  const group = typeof truth === 'object' && 'variable' in truth && /^scope (.*)$/s.exec(truth.variable)?.[1];
  return group
    ? `, within resource group ${quoted(group)}`
    : `, if something unknown holds #${fingerprint(shapeOf(truth))}`;
}
