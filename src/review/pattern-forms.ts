import { arnNamesOf } from '../datahub/arn-names';
import { ResourceForm } from '../datahub/resource-form';
import { Automaton } from '../evaluator/classes/automaton';
import { formGrammar } from '../evaluator/classes/grammars';
import { partition } from '../evaluator/classes/partition';
import { Budget, unlessTooComplex } from '../evaluator/errors';
import { withUnknownId } from '../evaluator/subscription-names';
import { widestPattern } from '../evaluator/unknown-labels';
import { getOrAdd } from '../util/collections';
import { replaceUnknowns } from '../util/unknown';

const PLAIN = /^acs:dhs:[a-z][a-z0-9-]{0,31}:(\*|\d{1,20}):projects\/[a-z]\w{2,31}\/topics\/[a-z]\w{0,127}$/;
const FORMS = Object.values(ResourceForm);

// Policies repeat their patterns a lot.
const KNOWN = new Map<string, readonly ResourceForm[]>();

/** The forms that have an ARN which the pattern matches. In doubt, a form counts. */
export function formsOf(pattern: string): readonly ResourceForm[] {
  if (PLAIN.test(pattern)) return [ResourceForm.TOPIC];
  return getOrAdd(KNOWN, pattern, () => {
    // An unknown that fills one field is a name, and does not reach into the next.
    const text = arnNamesOf(pattern) ? nameFor(withUnknownId(pattern)) : widestPattern(pattern);
    const automaton = new Automaton([{ text, wanted: true }], new Budget(200_000));
    return FORMS.filter(
      (form) => !unlessTooComplex(() => partition(automaton, formGrammar(form)).next().done),
    );
  });
}

function nameFor(pattern: string): string {
  const fields = pattern.split(':');
  return fields.map((text, index) => replaceUnknowns(text, () => (index === 3 ? '1' : 'xxx'))).join(':');
}
