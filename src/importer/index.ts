import { accessChanges } from './check';
import { codeOf } from './code';
import { headerOf, listsOf } from './comments';
import { gatherTeams } from './gather';
import { notesOf, obstaclesOf } from './notes';
import { OldPolicies, oldPoliciesOf } from './old-policies';
import { isOwnOutput } from './own-output';
import { planOf } from './plan';
import { principalsOfPolicy, select } from './selection';
import { Translator } from './translate';
import { InputError } from '../evaluator/errors';
import { Model } from '../evaluator/model';
import { POLICIES_PER_PRINCIPAL } from '../ram/quotas';

export interface ImportOptions {
  /** As in `user/alice`: who has a bare policy, or whom to take from another input. */
  readonly principals: readonly string[];
  readonly policiesPerPrincipal?: number;
}

export interface ImportResult extends OldPolicies {
  readonly code: string;
  /** Empty if each principal keeps exactly its operations of the catalogue. */
  readonly missing: readonly string[];
}

/** TypeScript for the DataHub access in a model. It throws rather than give code that allows more. */
export function importModel(model: Model, options: ImportOptions): ImportResult {
  const namedPrincipals = model.isBarePolicy ? principalsOfPolicy(options.principals) : undefined;
  const selected = select(model, namedPrincipals ? [] : options.principals);
  const attachments = model.identities.flatMap((who) => who.attachments);
  const translator = new Translator(new Set(attachments.filter(isOwnOutput).map(({ name }) => name)));
  const plan = planOf(model, selected, translator, options.policiesPerPrincipal ?? POLICIES_PER_PRINCIPAL);
  const teams = gatherTeams(
    [...plan.values()].map(({ calls }) => calls),
    new Set(attachments.filter(({ system }) => system).map(({ name }) => name)),
  );

  const found = accessChanges(model, plan, teams.flat());
  if (found.gained.length > 0) {
    throw new InputError(
      `import wrote nothing, because its result would allow more than the input: ${found.gained[0]}. ` +
        'This is a fault in import. Please report it.',
    );
  }
  const missing = [...found.missing, ...obstaclesOf(model, plan)];
  const oldPolicies = oldPoliciesOf(model, plan, namedPrincipals);
  const lines = [
    ...headerOf(missing, notesOf(model, plan, translator)),
    '',
    ...codeOf(
      teams.map((team) => team.map((call) => ({ ...call, principals: namedPrincipals ?? call.principals }))),
    ),
    ...listsOf(oldPolicies),
  ];
  return { code: `${lines.join('\n')}\n`, missing, ...oldPolicies };
}
