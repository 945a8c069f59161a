// What all the resources that we emit share: settings that others can only add to, and a fast way to write them.
import {
  IResolvable,
  TerraformProvider,
  TerraformResource,
  TerraformResourceLifecycle,
  TerraformStack,
} from 'cdktf';
import { Fragment, withBareReferences } from './hcl';
import { overridesOf } from './internals';
import { lifecycleSettings } from '../terraform-rules/lifecycle';
import { sortedSet } from '../util/collections';

/** The `depends_on` and `lifecycle` that a safe deploy, or a topic's records, rest on. */
export interface Safeguards {
  /** The addresses that it waits for. */
  readonly after?: readonly string[];
  readonly createBeforeDestroy?: boolean;
  readonly preventDestroy?: boolean;
  readonly ignoreChanges?: readonly string[];
  /** The address of a resource. When Terraform replaces that one, it replaces this one too. */
  readonly replacedWith?: string;
}

/** A token that gives `value` without CDKTF looking for tokens inside it. */
export function verbatim(value: object): Pick<IResolvable, 'resolve'> {
  return { resolve: (context) => context.registerPostProcessor({ postProcess: () => value }) };
}

/** The same as `{ [key]: value }`, but faster: for that form V8 makes a new hidden class for each key. */
function only<T>(key: string, value: T): Record<string, T> {
  const object: Record<string, T> = Object.create(null);
  object[key] = value;
  return object;
}

/**
 * The fragment for a block that has no token. A stack resolves each element twice, and then the merged whole again.
 * That is a large part of a big synthesis, so the block passes through untouched, unless an override may merge into it.
 */
export function finishedResource(
  stack: TerraformStack,
  type: string,
  id: string,
  block: Record<string, unknown>,
): Fragment & Partial<IResolvable> {
  const resource = only(type, only(id, block));
  if ('resource' in overridesOf(stack)) return { resource };
  return { resource, resolve: verbatim({ resource: only(type, only(id, verbatim(block))) }).resolve };
}

// Without `.id`, an update in place would count too.
const triggerOf = (address: string): string => `${address}.id`;

function lifecycleBlock(safeguards: Safeguards): object | undefined {
  const { createBeforeDestroy, preventDestroy, ignoreChanges, replacedWith } = safeguards;
  if (!(createBeforeDestroy || preventDestroy || ignoreChanges || replacedWith)) return undefined;
  const block: Record<string, unknown> = {};
  if (createBeforeDestroy) block.create_before_destroy = true;
  if (preventDestroy) block.prevent_destroy = true;
  if (ignoreChanges) block.ignore_changes = [...ignoreChanges];
  if (replacedWith) block.replace_triggered_by = [triggerOf(replacedWith)];
  return block;
}

export abstract class OwnResource extends TerraformResource {
  protected abstract readonly spec: Safeguards;
  private imported: boolean = false;

  /** The `depends_on` and `lifecycle` of a user or an Aspect only add to our safeguards. */
  public get terraformMetaArguments(): Record<string, unknown> {
    const all = super.terraformMetaArguments;
    const { after, createBeforeDestroy, preventDestroy, ignoreChanges, replacedWith } = this.spec;
    const theirs: TerraformResourceLifecycle = all.lifecycle ?? {};
    const ours: Record<string, unknown> = {};
    if (createBeforeDestroy) ours.createBeforeDestroy = true;
    if (preventDestroy) ours.preventDestroy = true;
    if (ignoreChanges && theirs.ignoreChanges !== 'all') {
      ours.ignoreChanges = sortedSet([...ignoreChanges, ...(theirs.ignoreChanges ?? [])]);
    }
    if (replacedWith) {
      ours.replaceTriggeredBy = [triggerOf(replacedWith), ...(theirs.replaceTriggeredBy ?? [])];
    }
    if (Object.keys(ours).length > 0) all.lifecycle = { ...theirs, ...ours };
    if (after?.length) all.dependsOn = [...after, ...(this.dependsOn ?? [])];
    return all;
  }

  public toTerraform(): Fragment {
    const block = this.edited ? undefined : this.finishedAttributes();
    if (!block) return super.toTerraform();
    const { terraformResourceType: type, friendlyUniqueId: id, spec } = this;
    const lifecycle = lifecycleBlock(spec);
    if (lifecycle) block.lifecycle = lifecycle;
    if (spec.after?.length) block.depends_on = [...spec.after];
    if (this.provider) block.provider = this.provider.fqn;
    block['//'] = this.constructNodeMetadata;
    return finishedResource(this.cdktfStack, type, id, block);
  }

  public toHclTerraform(): Fragment {
    return withBareReferences(super.toHclTerraform());
  }

  /** A list would replace our own `lifecycle`. An object means the same to Terraform, and is merged with it. */
  public addOverride(path: string, value: unknown): void {
    const isList = path === 'lifecycle' && Array.isArray(value);
    super.addOverride(path, isList ? lifecycleSettings(value) : value);
  }

  public importFrom(id: string, provider?: TerraformProvider): void {
    this.imported = true;
    super.importFrom(id, provider);
  }

  /** Whether anything was set from outside, which may hold tokens. */
  protected get edited(): boolean {
    const settings = [
      this.count,
      this.forEach,
      this.dependsOn,
      this.lifecycle,
      this.connection,
      this.provisioners,
      this.hasResourceMove(),
    ];
    return (
      this.imported ||
      settings.some((setting) => setting !== undefined) ||
      Object.keys(this.rawOverrides).length > 0
    );
  }

  /** A new object with its attributes as Terraform will get them, or `undefined` if CDKTF must resolve one. */
  protected abstract finishedAttributes(): Record<string, unknown> | undefined;
}
