// The Terraform resource behind each stream and principal.
import { IResolvable, TerraformProvider, TerraformStack, Token } from 'cdktf';
import { Construct } from 'constructs';
import { isUnder } from '../terraform/declaration';
import { toExpression, toQuotedTemplate, toTemplate, withTokensKept } from '../terraform/escape';
import { overridesOf, rewritesOutput } from '../terraform/internals';
import { resourceId } from '../terraform/naming';
import { OwnResource, Safeguards } from '../terraform/own-resource';
import { hasToken } from '../terraform/props';
import { referenceIn, referenceToken } from '../terraform/references';
import { getOrAdd } from '../util/collections';
import { isRecord, PropError } from '../util/input';

/** Text stays text, apart from its tokens. */
type Attribute = string | number | IResolvable | Readonly<Record<string, string>> | undefined;

/** What a stack overrides, by type and id. */
type ResourceOverrides = Record<string, Record<string, { provider?: unknown } | undefined> | undefined>;

export interface ResourceSpec extends Safeguards {
  readonly type: string;
  /** What people call it, such as `topic shop/orders`. Its address comes from this and its provider's alias. */
  readonly label: string;
  readonly provider: TerraformProvider | undefined;
  readonly attributes: Readonly<Record<string, Attribute>>;
  /** Whether Terraform must refuse to delete it. A principal has neither value. */
  readonly preventDestroy?: boolean;
}

// A registered symbol, so that two copies of this library in one app see each other's resources.
const RESOURCES = Symbol.for('cdktf-alicloud-datahub-access.NamedResources');

/** By their keys in lower case, since two names that differ only in case are a mistake or a conflict. */
function resourcesOf(stack: TerraformStack): Map<string, NamedResource> {
  if (!(RESOURCES in stack)) Object.defineProperty(stack, RESOURCES, { value: new Map() });
  return (stack as object as { [RESOURCES]: Map<string, NamedResource> })[RESOURCES];
}

/** Leaves out those that were removed from the tree. */
export function namedResourcesIn(stack: TerraformStack): NamedResource[] {
  return [...resourcesOf(stack).values()].filter((owner) => isUnder({ owner }, stack));
}

/** An attribute as JSON has it, if it has no token or is one reference within its stack. Otherwise `undefined`. */
function withoutTokens(stack: TerraformStack, value: Attribute): unknown {
  if (typeof value !== 'string') return Token.isUnresolved(value) ? undefined : value;
  if (!value.includes('TfToken[') && !Token.isUnresolved(value)) return withTokensKept(value, toTemplate);
  const reference = referenceIn(stack, value);
  return reference?.stack === stack ? `\${${reference.address}}` : undefined;
}

function toHcl(value: Attribute): object {
  if (typeof value === 'string') {
    return { value: withTokensKept(value, toQuotedTemplate), type: 'simple', storageClassType: 'string' };
  }
  const isMap = typeof value === 'object' && typeof value.resolve !== 'function';
  // CDKTF leaves a map's keys bare, and a column may be named `for`.
  return isMap
    ? { value: toExpression(value), type: 'reference' }
    : { value, type: 'simple', storageClassType: 'number' };
}

/** A resource whose address comes from its names, and not from its place in the tree. */
export class NamedResource extends OwnResource {
  /** Its label, with its provider's alias if that has one. No other resource of the stack has the same. */
  public readonly key: string;
  private readonly references: Map<string, string> = new Map();
  private finished?: Record<string, unknown>;

  constructor(
    scope: Construct,
    protected readonly spec: ResourceSpec,
    id: string = 'Resource',
  ) {
    const stack = TerraformStack.of(scope);
    const key = spec.provider?.alias === undefined ? spec.label : `${spec.label} (${spec.provider.alias})`;
    const namesake = resourcesOf(stack).get(key.toLowerCase());
    if (namesake && isUnder({ owner: namesake }, stack)) {
      throw new PropError(
        `the stack has ${namesake.key} already, at ${namesake.node.scope!.node.path}. Use that construct, or give this one another name.`,
      );
    }
    super(scope, id, {
      terraformResourceType: spec.type,
      provider: spec.provider?.alias === undefined ? undefined : spec.provider,
    });
    this.key = key;
    super.overrideLogicalId(resourceId(this.key));
    resourcesOf(stack).set(this.key.toLowerCase(), this);
  }

  public get isProtected(): boolean | undefined {
    return this.spec.preventDestroy;
  }

  /** Whether its provider was set from outside. Its grants and its children would not follow it there. */
  public get hasOtherProvider(): boolean {
    const ofStack = overridesOf(this.cdktfStack).resource as ResourceOverrides | undefined;
    return (
      this.provider?.alias !== this.spec.provider?.alias ||
      'provider' in this.rawOverrides ||
      ofStack?.[this.terraformResourceType]?.[this.friendlyUniqueId]?.provider !== undefined
    );
  }

  public get address(): string {
    return `${this.terraformResourceType}.${this.friendlyUniqueId}`;
  }

  /** A token for an attribute. It is the same each time, so that grants work out its value once. */
  public reference(attribute: string): string {
    return getOrAdd(this.references, attribute, () =>
      referenceToken({
        stack: this.cdktfStack,
        address: `${this.address}.${attribute}`,
        literal: () => this.literal(attribute),
      }),
    );
  }

  /** The deletion guard goes by the names. With another address, Terraform would delete the resource past it. */
  public overrideLogicalId(_newLogicalId: string): void {
    this.resetOverrideLogicalId();
  }

  public resetOverrideLogicalId(): void {
    throw new Error(
      `${this.node.path}: the address of ${this.key} comes from its name. To keep a resource that has another ` +
        'address in your state, use moveFromId.',
    );
  }

  protected finishedAttributes(): Record<string, unknown> | undefined {
    this.finished ??= this.attributesAs((value) => withoutTokens(this.cdktfStack, value));
    if (Object.values(this.finished).includes(undefined)) return undefined;
    // CDKTF merges a stack's overrides into the maps that it is given.
    const block = { ...this.finished };
    for (const name in block) if (isRecord(block[name])) block[name] = { ...block[name] };
    return block;
  }

  protected synthesizeAttributes(): Record<string, unknown> {
    return this.attributesAs((value) =>
      typeof value === 'string' ? withTokensKept(value, toTemplate) : value,
    );
  }

  protected synthesizeHclAttributes(): Record<string, unknown> {
    return this.attributesAs(toHcl);
  }

  private literal(attribute: string): string | undefined {
    const [stack, value] = [this.cdktfStack, this.spec.attributes[attribute]];
    const mayDiffer =
      this.edited ||
      this.toTerraform !== OwnResource.prototype.toTerraform ||
      'resource' in overridesOf(stack) ||
      rewritesOutput(stack) ||
      !isUnder({ owner: this }, stack);
    return mayDiffer || typeof value !== 'string' || hasToken(value) ? undefined : value;
  }

  private attributesAs(convert: (value: Attribute) => unknown): Record<string, unknown> {
    const block: Record<string, unknown> = {};
    for (const [name, value] of Object.entries(this.spec.attributes)) {
      if (value !== undefined) block[name] = convert(value);
    }
    return block;
  }
}
