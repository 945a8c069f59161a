import { differences } from './check';
import { codeOf } from './code';
import { gatherPrincipals } from './gather';
import { headerOf, missingLines } from './header';
import { notesOf, obstaclesOf } from './notes';
import { planOf } from './plan';
import { principalsOfPolicy, select } from './selection';
import { InputError } from '../evaluator/errors';
import { Model } from '../evaluator/model';
import { POLICIES_PER_PRINCIPAL } from '../ram/quotas';

export interface ImportOptions {
  /** As in `user/alice`: who has a bare policy, or whom to take from another input. */
  readonly principals: readonly string[];
  readonly policiesPerPrincipal?: number;
}

export interface ImportResult {
  readonly code: string;
  /** Empty if each principal keeps exactly its operations of the catalogue. */
  readonly missing: readonly string[];
}

/** TypeScript for the DataHub access in a model. It throws rather than give code that allows more. */
export function importModel(model: Model, options: ImportOptions): ImportResult {
  const namedPrincipals = model.isBarePolicy ? principalsOfPolicy(options.principals) : undefined;
  const selected = select(model, namedPrincipals ? [] : options.principals);
  const plan = planOf(model, selected, options.policiesPerPrincipal ?? POLICIES_PER_PRINCIPAL);
  const calls = gatherPrincipals([...plan.values()].flatMap((one) => one.calls));

  const found = differences(model, new Set(selected), calls);
  if (found.gained.length > 0) {
    throw new InputError(
      `import wrote nothing, because its result would allow more than the input: ${missingLines(model, found.gained)[0]}. ` +
        'This is a fault in import. Please report it.',
    );
  }
  const missing = [...missingLines(model, found.missing), ...obstaclesOf(model, plan)];
  const lines = [
    ...headerOf(model, plan, missing, notesOf(model, plan)),
    '',
    ...codeOf(namedPrincipals ? calls.map((call) => ({ ...call, principals: namedPrincipals })) : calls),
  ];
  return { code: `${lines.join('\n')}\n`, missing };
}
