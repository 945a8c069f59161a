// The construct class of every resource that we emit.
import { IResolvable, TerraformProvider, TerraformResource, TerraformResourceLifecycle } from 'cdktf';
import { Construct } from 'constructs';
import { toQuotedTemplate, toTemplate } from './escape';
import { Fragment, withBareReferences } from './hcl';
import { overridesOf } from './internals';
import { formerAddresses, Move } from '../terraform-rules/addresses';
import { lifecycleSettings } from '../terraform-rules/lifecycle';
import { sortedSet } from '../util/collections';

/** One resource. Its text is literal, apart from unknowns. */
export interface BlockSpec {
  readonly type: string;
  readonly id: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly tags?: Readonly<Record<string, string>>;
  /** Unknowns that each give a whole map of tags. */
  readonly tagMaps?: readonly string[];
  readonly provider?: TerraformProvider;
  /** The addresses that it waits for. */
  readonly after: readonly string[];
  readonly createBeforeDestroy?: boolean;
  readonly ignoreChanges?: readonly string[];
  /** The address of a resource. When Terraform replaces that one, it replaces this one too. */
  readonly replacedWith?: string;
  /** The ids that it may have in a state, oldest first. */
  readonly movedFrom?: readonly string[];
}

export const addressOf = ({ type, id }: BlockSpec): string => `${type}.${id}`;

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

// Without `.id`, an update in place would count too.
const triggerOf = (address: string): string => `${address}.id`;

const aliased = ({ provider }: BlockSpec): TerraformProvider | undefined =>
  provider?.alias === undefined ? undefined : provider;

/**
 * Any of the few resource types that we emit, since npm has no prebuilt alicloud bindings.
 *
 * When its spec changes we update the same construct, so that it keeps what Aspects have done to it.
 */
export class Block extends TerraformResource {
  private imported: boolean = false;
  private withdrawn: boolean = false;

  constructor(
    scope: Construct,
    protected spec: BlockSpec,
  ) {
    super(scope, addressOf(spec), { terraformResourceType: spec.type, provider: aliased(spec) });
    this.overrideLogicalId(spec.id);
  }

  public update(spec: BlockSpec): void {
    if (this.provider === aliased(this.spec)) this.provider = aliased(spec);
    this.spec = spec;
  }

  /** Leaves the tree, and also the output of a synthesis that has listed it already. */
  public withdraw(): void {
    this.withdrawn = true;
    this.node.scope?.node.tryRemoveChild(this.node.id);
  }

  /** A safe deploy rests on our `depends_on` and `lifecycle`, so those of an Aspect only add to them. */
  public get terraformMetaArguments(): Record<string, unknown> {
    const all = super.terraformMetaArguments;
    const { after, createBeforeDestroy, ignoreChanges, replacedWith } = this.spec;
    if (after.length > 0) all.dependsOn = [...after, ...(this.dependsOn ?? [])];
    if (createBeforeDestroy) all.lifecycle = { ...all.lifecycle, createBeforeDestroy };
    const ignored = (all.lifecycle as TerraformResourceLifecycle | undefined)?.ignoreChanges ?? [];
    if (ignoreChanges && ignored !== 'all') {
      all.lifecycle = { ...all.lifecycle, ignoreChanges: sortedSet([...ignoreChanges, ...ignored]) };
    }
    if (replacedWith) {
      const { replaceTriggeredBy = [], ...rest }: TerraformResourceLifecycle = all.lifecycle ?? {};
      all.lifecycle = { ...rest, replaceTriggeredBy: [triggerOf(replacedWith), ...replaceTriggeredBy] };
    }
    return all;
  }

  /**
   * A stack resolves each element, and then the merged whole again. That is a large part of a big synthesis,
   * so a block that is all our own text passes through both untouched.
   */
  public toTerraform(): Fragment & Partial<IResolvable> {
    if (this.withdrawn) return {};
    if (this.edited || 'resource' in overridesOf(this.cdktfStack)) return super.toTerraform();
    const { type, id, after, createBeforeDestroy, ignoreChanges, replacedWith } = this.spec;
    const block = this.synthesizeAttributes();
    if (after.length > 0) block.depends_on = [...after];
    if (this.provider) block.provider = this.provider.fqn;
    if (createBeforeDestroy) block.lifecycle = { create_before_destroy: true };
    if (ignoreChanges) {
      block.lifecycle = { ...(block.lifecycle as object), ignore_changes: [...ignoreChanges] };
    }
    if (replacedWith) {
      block.lifecycle = { ...(block.lifecycle as object), replace_triggered_by: [triggerOf(replacedWith)] };
    }
    block['//'] = this.constructNodeMetadata;
    const { resolve } = verbatim({ resource: only(type, only(id, verbatim(block))) });
    return { resource: only(type, only(id, block)), resolve };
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

  public toHclTerraform(): Fragment {
    return this.withdrawn ? {} : withBareReferences(super.toHclTerraform());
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

  protected synthesizeAttributes(): Record<string, unknown> {
    const { attributes } = this.spec;
    const block: Record<string, unknown> = {};
    for (const name in attributes) block[name] = toTemplate(attributes[name]);
    return block;
  }

  protected synthesizeHclAttributes(): Record<string, unknown> {
    return Object.fromEntries(
      Object.entries(this.spec.attributes).map(([name, text]) => [
        name,
        { value: toQuotedTemplate(text), type: 'simple', storageClassType: 'string' },
      ]),
    );
  }
}

/**
 * The `moved` blocks that lead to a resource. They form a chain, since Terraform refuses two to one address.
 * For the same reason, if the app moves something to this resource too, as CDKTF's `MigrateIds` does, our chain
 * ends where the app's begins.
 */
export function movesTo(spec: BlockSpec, movesOfApp: () => readonly Move[]): Move[] {
  if (!spec.movedFrom?.length) return [];
  const theirs = formerAddresses(movesOfApp(), addressOf(spec));
  const ours = spec.movedFrom.map((id) => `${spec.type}.${id}`).filter((from) => !theirs.includes(from));
  return ours.map((from, index) => ({ from, to: ours[index + 1] ?? theirs.at(-1)! }));
}
