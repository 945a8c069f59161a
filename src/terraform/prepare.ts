// Links a stack to the others that its grants refer to, while those grants cannot be resolved yet.
import { TerraformStack } from 'cdktf';
import { Declaration, ValueResolver } from './declaration';
import { Grantees } from './grantees';
import { ACCOUNT } from '../datahub/names';

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    // An Aspect may yet put it right. If none does, the error comes again before the stack is written.
    return undefined;
  }
}

/** Resolves each token on its own, so that a `Lazy` without a value does not hide the references after it. */
export function prepareTokens(stack: TerraformStack, declarations: readonly Declaration[]): void {
  const grantees = new Grantees(stack);
  const { tokens, defaults } = grantees;
  const lenient: ValueResolver = {
    value: (prop, text, rule) => attempt(() => tokens.value(prop, text, rule)) ?? '',
    addresses: (prop, texts) => texts.flatMap((text) => attempt(() => tokens.addresses(prop, [text])) ?? []),
  };
  for (const declaration of declarations) {
    const { principals, accountId, access } = declaration;
    for (const principal of principals) attempt(() => tokens.spelling('', principal));
    if (typeof access === 'string') continue;
    attempt(() => grantees.regionOf(declaration));
    lenient.value('', accountId ?? defaults.accountId ?? '*', ACCOUNT);
    attempt(() => access(lenient, ''));
  }
  const texts = [
    defaults.policyNamePrefix ?? '',
    ...Object.values(defaults.tags ?? {}),
    ...(defaults.tagMaps ?? []),
  ];
  for (const text of texts) attempt(() => tokens.text('', text));
}
