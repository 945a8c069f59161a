// Terraform marks a whole attribute as sensitive, such as a policy with one secret address. We judge its real text,
// and must not print the parts of it that may be the secret.
import { hasTrue, PlanConfiguration, records, stateResources } from './configuration';
import { parseStrictly } from '../../evaluator/policy';
import { isRecord } from '../../util/input';
import { READ_TYPES } from '../resources/resource-types';
import { STREAM_TYPES } from '../resources/streams';
import { Json, valueAt } from '../resources/values';

/** The words of an ARN's own grammar, and the values of a `Bool` condition. */
const PUBLIC_WORDS =
  /^(|\*|acs|dhs|ram|root|(project|topic|subscription|connector|schema|group|user|role)s?|true|false)$/;

function wordsIn(value: unknown): string[] {
  if (typeof value === 'object' && value !== null) {
    return Object.entries(value).flatMap(([key, one]) =>
      /^(version|effect|(not)?action)$/i.test(key) ? [] : wordsIn(one),
    );
  }
  if (typeof value !== 'string') return [];
  const { value: document } = parseStrictly(value);
  return isRecord(document) ? wordsIn(document) : value.startsWith('acs:') ? value.split(/[:/]/) : [value];
}

/** The texts in the sensitive attributes of a plan or a state, but for those that its configuration spells out. */
export function secretsIn(shown: Json, configuration: PlanConfiguration): string[] {
  const marked = [
    ...[shown, shown.prior_state].flatMap((state) => stateResources(valueAt(state, 'values', 'root_module'))),
    ...records(shown.resource_changes).flatMap(({ change, ...resource }) =>
      ['before', 'after'].map((side): Json => ({
        ...resource,
        values: valueAt(change, side),
        sensitive_values: valueAt(change, `${side}_sensitive`),
      })),
    ),
  ];
  return marked.flatMap(({ address, type, values, sensitive_values: marks }) => {
    const read =
      READ_TYPES.get(`${type}`) ??
      (STREAM_TYPES.has(`${type}`) ? ['project_name', 'topic_name', 'name', 'comment'] : []);
    return read
      .filter((name) => marks === true || hasTrue(valueAt(marks, name)))
      .flatMap((name) => {
        const written = new Set(configuration.textOf(`${address}`, name).split(/[^\w.*-]+/));
        return wordsIn(valueAt(values, name)).filter(
          (word) => !PUBLIC_WORDS.test(word) && !written.has(word),
        );
      });
  });
}
