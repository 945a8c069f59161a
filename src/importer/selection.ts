// Which principals to import, and which of them code cannot name.
import { listed } from './text';
import { doubtText } from '../evaluator/doubt';
import { InputError } from '../evaluator/errors';
import { Identity, IdentityName } from '../evaluator/identity';
import { Model } from '../evaluator/model';
import { reasonFor } from '../evaluator/unknown-labels';
import { isManagedRole } from '../ram/managed-roles';
import { PRINCIPAL_KINDS, PRINCIPAL_NAME } from '../ram/principal';
import { describeValue } from '../util/input';
import { hasUnknown } from '../util/unknown';

/** Alibaba Cloud manages such a role, and nobody may attach a policy to it or detach one. */
export function isManaged({ kind, name }: IdentityName): boolean {
  return kind === 'role' && isManagedRole(name);
}

export function whyNotNamed({ kind, name }: IdentityName): string | undefined {
  if (kind === 'policy') return undefined;
  if (hasUnknown(name)) return `its name depends on ${doubtText(reasonFor(name))}`;
  return PRINCIPAL_NAME[kind].legal.test(name)
    ? undefined
    : `grants do not take this name. Rename the ${kind}. ${PRINCIPAL_NAME[kind].fix.slice(0, -1)}`;
}

/** The values of `--principal` for a bare policy, which does not say who has it. */
export function principalsOfPolicy(given: readonly string[]): IdentityName[] {
  if (given.length === 0) {
    throw new InputError(
      'a policy does not say who has it. Pass --principal user/NAME, group/NAME or role/NAME.',
    );
  }
  return [...new Set(given)].map((text) => {
    const refuse = (fix: string): never => {
      throw new InputError(`--principal ${describeValue(text)} is not a principal. ${fix}`);
    };
    const kind = PRINCIPAL_KINDS.find((one) => text.startsWith(`${one}/`));
    if (!kind) return refuse('Use user/NAME, group/NAME or role/NAME.');
    const who = { kind, name: text.slice(kind.length + 1), account: 'default' };
    if (whyNotNamed(who)) refuse(PRINCIPAL_NAME[kind].fix);
    return isManaged(who)
      ? refuse('Alibaba Cloud manages this role, so it takes no policy. Name another role.')
      : who;
  });
}

/** The principals that `--principal` names, with their groups. Without that flag, every principal. */
export function select(model: Model, given: readonly string[]): Identity[] {
  const named = given.flatMap((text) => {
    // A name may hold "@" itself, so what follows one is an account only if nobody has the whole name.
    for (const withAccount of [false, true]) {
      const found = model.identities.filter((one) => model.label(one, withAccount) === text);
      if (found.length > 0) return found;
    }
    const all = listed(model.identities.map((one) => model.label(one)));
    throw new InputError(
      `--principal ${describeValue(text)} has no policy and no group in this input. ${all ? `Use one of ${all}.` : 'It has no principal.'}`,
    );
  });
  const wanted = new Set([...named, ...named.flatMap(({ groups }) => groups.map(({ group }) => group))]);
  return model.identities.filter((one) => (given.length === 0 || wanted.has(one)) && !isManaged(one));
}
