import { Automaton, Pattern } from './automaton';
import { formGrammar, NAMED_SUBSCRIPTIONS, openGrammars } from './grammars';
import { partition, Representative } from './partition';
import { ResourceForm } from '../../datahub/resource-form';
import { Budget } from '../errors';
import { hasNamedId } from '../subscription-names';

// Many principals gain or lose the same few topics.
const KNOWN = new Map<string, readonly Representative[]>();
const MAX_KNOWN = 10_000;

/** One resource for each class that the patterns can tell apart: among the ARNs of a form, or among all. */
export function* representativesOf(
  patterns: readonly Pattern[],
  form: ResourceForm | undefined,
  budget: Budget,
): Generator<Representative> {
  const key = JSON.stringify([form, patterns]);
  if (KNOWN.has(key)) return yield* KNOWN.get(key)!;
  const automaton = new Automaton(patterns, budget);
  const found: Representative[] = [];
  const texts = patterns.map(({ text }) => text);
  const named = form === ResourceForm.SUBSCRIPTION && texts.some(hasNamedId) ? [NAMED_SUBSCRIPTIONS] : [];
  for (const grammar of form ? [formGrammar(form), ...named] : openGrammars(texts)) {
    for (const representative of partition(automaton, grammar)) {
      found.push(representative);
      yield representative;
    }
  }
  if (KNOWN.size < MAX_KNOWN) KNOWN.set(key, found);
}
