// All that we need of CDKTF beyond its public API. `test/terraform/internals.test.ts` holds cdktf and cdktn to it.
import { Aspects, IAspect, ISynthesisSession, TerraformResource, TerraformStack } from 'cdktf';
import { IConstruct } from 'constructs';

/** An address such as `alicloud_ram_user.alice.name`, and the stack in which it means something. */
export interface Reference {
  readonly stack: TerraformStack;
  readonly address: string;
}

interface ResourceFields {
  readonly rawOverrides: Record<string, unknown>;
  synthesizeAttributes(): Record<string, unknown>;
}

interface StackFields {
  readonly rawOverrides: Record<string, unknown>;
  readonly crossStackOutputs: Record<string, unknown>;
}

/** What a token refers to, if it is a plain reference that is resolved in `scope`. */
export function referenceOf(token: object, scope: TerraformStack): Reference | undefined {
  if (!('crossStackIdentifier' in token)) return undefined;
  const { identifier, originStack } = token as object as { identifier: string; originStack?: TerraformStack };
  return { stack: originStack ?? scope, address: identifier };
}

export function overridesOf(stack: TerraformStack): Record<string, unknown> {
  return (stack as object as StackFields).rawOverrides;
}

function hasOneInstanceAndNoLifecycle(resource: TerraformResource): boolean {
  const { count, forEach, lifecycle } = resource.terraformMetaArguments;
  return (count ?? forEach ?? lifecycle) === undefined;
}

/** A resource's block. Most have nothing but their attributes, which are far cheaper to ask for. */
export function blockOf(resource: TerraformResource): unknown {
  const fields = resource as object as ResourceFields;
  const isPlain =
    resource.toTerraform === TerraformResource.prototype.toTerraform &&
    hasOneInstanceAndNoLifecycle(resource) &&
    !resource.hasResourceMove() &&
    Object.keys(fields.rawOverrides).length === 0;
  return isPlain
    ? fields.synthesizeAttributes()
    : resource.toTerraform().resource?.[resource.terraformResourceType]?.[resource.friendlyUniqueId];
}

/** Whether a subclass, or the stack itself, can change the JSON after its elements have given it. */
export function rewritesOutput(stack: TerraformStack): boolean {
  let definitions = 0;
  for (let one: object | null = stack; one; one = Object.getPrototypeOf(one)) {
    if (Object.hasOwn(one, 'toTerraform')) definitions++;
  }
  return definitions > 1;
}

/** Whether its stack already has the output through which other stacks read a reference. */
export function hasOutput({ stack, address }: Reference): boolean {
  return address in (stack as object as StackFields).crossStackOutputs;
}

/**
 * The Aspects that were added to a construct; `undefined` if it has no list, which CDKTF gives to each that it
 * visits. `Aspects.of` would miss those of a cdktn app, which has a second copy of the core.
 */
export function aspectsOf(construct: IConstruct): IAspect[] | undefined {
  let aspects: IAspect[] | undefined;
  for (const key of Object.getOwnPropertySymbols(construct)) {
    if (key.description !== 'cdktf-aspects') continue;
    const { all } = (construct as object as Record<symbol, Aspects>)[key];
    aspects = aspects ? [...aspects, ...all] : all;
  }
  return aspects;
}

/** Runs `work` just before the construct's stack is written, even where validation is skipped. */
export function beforeWriting(construct: IConstruct, work: (session: ISynthesisSession) => void): void {
  Object.defineProperty(construct, Symbol.for('cdktf/customSynthesis'), { value: { onSynthesize: work } });
}
