// Grants that leave out a call which every SDK client makes.
import { gainsOf } from '../../evaluator/compare';
import { Problem, warning } from '../../evaluator/policy';
import { actionTruth, Rule } from '../../evaluator/rule';

const CLIENTS = [
  ['dhs:PutRecords', 'producers'],
  ['dhs:GetRecords', 'consumers'],
];
const ALSO_CALLED = ['dhs:GetTopic', 'dhs:ListShard'];

/** Where the rules allow `action` under any condition, as rules for `as`. */
function reachOf(rules: readonly Rule[], action: string, as: string): Rule[] {
  return rules
    .filter((rule) => rule.effect === 'Allow' && actionTruth(rule, action) !== false)
    .map((rule) => ({ ...rule, actions: [as], notAction: false, condition: [], inForce: undefined }));
}

/** Each problem comes with its rule, since a principal's rules are in several policies. */
export function lintClients(rules: readonly Rule[]): [Rule, Problem][] {
  return CLIENTS.flatMap(([action, clients]) =>
    ALSO_CALLED.flatMap((needed) => {
      const { gains } = gainsOf(reachOf(rules, needed, needed), reachOf(rules, action, needed));
      const lacking = gains.filter(({ rule }) => !rule.opaque);
      const patterns = new Map(lacking.map(({ rule, pattern }) => [rule, pattern]));
      return [...patterns].map(([rule, pattern]): [Rule, Problem] => {
        const message = `SDK ${clients} also call ${needed.slice(4)}, which nothing allows on "${pattern}"`;
        return [rule, warning('incomplete-client', ['Statement', rule.index], message, `Add "${needed}".`)];
      });
    }),
  );
}
