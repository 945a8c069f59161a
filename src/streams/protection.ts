// Deletion protection. `prevent_destroy` on a resource stops its replacement. But it leaves the configuration with
// the resource, so it stops neither a new name nor a removal. Terraform does check it for a key that leaves a
// `for_each`. So each stack has a guard, with a key for each protected resource.
import { TerraformElement, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { NamedResource, namedResourcesIn, ResourceSpec } from './resource';
import { Fragment, movesInHcl } from '../terraform/hcl';
import { finishedResource } from '../terraform/own-resource';
import { findProvider, NO_PROVIDER } from '../terraform/providers';
import { Move } from '../terraform-rules/addresses';
import { refuse } from '../util/input';

// Users have these addresses in their state. Another address for the first would fail every plan.
const PROTECTED = 'datahub_protected';
const UNPROTECTED = 'datahub_unprotected';

const addressOf = (guard: string, key: string): string => `terraform_data.${guard}["${key}"]`;

/** The first guard stays when it has no key left, because it must still refuse the keys that the state has. */
const emptyBlock = (): Record<string, unknown> => ({ for_each: {}, lifecycle: { prevent_destroy: true } });

/** One of the two guards. It is no `TerraformResource`, so that an Aspect on resources cannot weaken it. */
class Guard extends TerraformElement {
  constructor(
    stack: TerraformStack,
    private readonly isProtected: boolean,
  ) {
    super(stack, isProtected ? PROTECTED : UNPROTECTED);
  }

  public toTerraform(): Fragment {
    const keys = this.keys();
    if (keys.length > 0) {
      return this.withKeys(
        keys,
        (value) => value,
        (moves) => moves,
      );
    }
    // CDKTF would drop the empty `for_each` of a block that it merges.
    return this.isProtected
      ? finishedResource(this.cdktfStack, 'terraform_data', PROTECTED, emptyBlock())
      : {};
  }

  public toHclTerraform(): Fragment {
    const keys = this.keys();
    if (keys.length > 0) return this.withKeys(keys, (value) => ({ value }), movesInHcl);
    return this.isProtected ? { resource: { terraform_data: { [PROTECTED]: emptyBlock() } } } : {};
  }

  /** Terraform works out a `for_each` again for each of its keys. That is quick only if the keys are in a local. */
  private withKeys(
    keys: readonly string[],
    writeLocal: (value: object) => object,
    writeMoves: (moves: Move[]) => object[],
  ): Fragment {
    const { id } = this.node;
    const block = {
      for_each: `\${local.${id}}`,
      ...(this.isProtected && { lifecycle: { prevent_destroy: true } }),
    };
    const fragment = {
      locals: { [id]: writeLocal(Object.fromEntries(keys.map((key) => [key, true]))) },
      resource: { terraform_data: { [id]: block } },
    };
    if (this.isProtected) return fragment;
    // A key that has moved out of the first guard can be deleted by the next deploy.
    const moves = keys.map((key) => ({ from: addressOf(PROTECTED, key), to: addressOf(UNPROTECTED, key) }));
    return { ...fragment, moved: writeMoves(moves) };
  }

  private keys(): string[] {
    return namedResourcesIn(this.cdktfStack)
      .filter((resource) => resource.isProtected === this.isProtected)
      .map(({ key }) => key)
      .sort();
  }
}

/** The value of a `deletionProtection` prop. */
export function checkProtection(value: unknown, byDefault: boolean): boolean {
  if (value === undefined || typeof value === 'boolean') return value ?? byDefault;
  const fix = 'Use true or false; Terraform takes no token for prevent_destroy.';
  return refuse('deletionProtection', value, 'is not a boolean', fix);
}

const OTHER_PROVIDER =
  'the provider of its resource was set from outside, and its grants would not follow. ' +
  'Use the provider prop of the Project, User, Group or Role.';

function providerErrors(stack: TerraformStack): string[] {
  const resources = namedResourcesIn(stack);
  const errorFor = ({ node }: NamedResource, problem: string): string =>
    `${node.scope!.node.path}: ${problem}`;
  const errors = resources.filter((one) => one.hasOtherProvider).map((one) => errorFor(one, OTHER_PROVIDER));
  // Without a default provider, Terraform would make up one with no settings, or load a wrong one.
  const usesDefault = resources.find(({ provider }) => provider === undefined);
  return usesDefault && !findProvider(stack) ? [...errors, errorFor(usesDefault, NO_PROVIDER)] : errors;
}

/**
 * Gives the stack of a construct its guards. A principal has no key there, and nor has a stream that is made
 * elsewhere. But the guard stays with them, and so still refuses the removal of the stack's last stream.
 */
export function keepGuards(construct: Construct): void {
  // A session policy has no stack.
  const stack = construct.node.scopes.filter(TerraformStack.isStack).at(-1);
  if (!stack || stack.node.tryFindChild(PROTECTED)) return;
  new Guard(stack, true);
  new Guard(stack, false);
  stack.node.addValidation({ validate: () => providerErrors(stack) });
}

/** The resource of a stream or a principal, in a stack that has the guards. */
export function guardedResource(scope: Construct, spec: ResourceSpec): NamedResource {
  const resource = new NamedResource(scope, spec);
  keepGuards(resource.cdktfStack);
  return resource;
}
