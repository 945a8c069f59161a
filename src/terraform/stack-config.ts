// Reads single blocks of a stack as Terraform will get them, without synthesizing the whole stack.
import { TerraformElement, TerraformProvider, TerraformResource, TerraformStack, Token } from 'cdktf';
import { IConstruct } from 'constructs';
import { blockOf, overridesOf } from './internals';
import { resolveWithMarks } from './references';
import { Move, movesIn } from '../terraform-rules/addresses';
import { getOrAdd, groupBy } from '../util/collections';
import { isRecord } from '../util/input';

type Json = Record<string, unknown>;

/** Text in which no kind of token can stand. */
const PLAIN_NAME = /^[\w@-]*$/;

const isPlain = (value: unknown): value is Json => isRecord(value) && !Token.isUnresolved(value);

/** Whether resolving would give the value back as it is. It may say no for a value without tokens. */
function isDefinitelyResolved(value: unknown): boolean {
  if (typeof value === 'string') return PLAIN_NAME.test(value);
  if (Array.isArray(value)) return value.every(isDefinitelyResolved);
  if (!isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype) {
    return typeof value === 'boolean';
  }
  return Object.entries(value).every(isDefinitelyResolved);
}

function valueAt(value: unknown, key: string): unknown {
  return typeof value === 'object' && value !== null ? (value as Json)[key] : undefined;
}

function elementsUnder(scope: IConstruct, found: TerraformElement[] = []): TerraformElement[] {
  for (const child of scope.node.children) {
    if (TerraformStack.isStack(child)) continue;
    if (TerraformElement.isTerraformElement(child)) found.push(child);
    elementsUnder(child, found);
  }
  return found;
}

/** One stack at one moment. Make a new one to see what has changed since. */
export class StackConfig {
  private allElements?: TerraformElement[];
  private allLocals?: Json;
  private readonly resources: Map<string, Map<string, TerraformResource[]>> = new Map();
  private readonly overrides: Json;

  /** CDKTF drops the overrides of a stack when it writes HCL. */
  constructor(
    public readonly stack: TerraformStack,
    format: 'json' | 'hcl' = 'json',
  ) {
    this.overrides = format === 'json' ? overridesOf(stack) : {};
  }

  public resolve(value: unknown): unknown {
    return isDefinitelyResolved(value) ? value : resolveWithMarks(this.stack, value);
  }

  /** Some arguments of a resource, resolved. It is `undefined` unless the stack has exactly one such block. */
  public resource(type: string, id: string, names: readonly string[]): Json | undefined {
    const [resource, second] = this.resourcesOf(type).get(id) ?? [];
    const own = resource && blockOf(resource);
    const block = this.overridden(['resource', type, id], own);
    if (second || !isPlain(block)) return undefined;
    const given: Json = {};
    for (const name of names) if (block[name] !== undefined) given[name] = this.resolve(block[name]);
    return given;
  }

  /** The value of a local, resolved. */
  public local(name: string): unknown {
    // Two copies of the core do not share the class, and it has no brand.
    this.allLocals ??= Object.assign(
      {},
      ...this.elements.filter((one) => 'asStringMap' in one).map((one) => one.toTerraform().locals),
    ) as Json;
    return this.resolve(this.overridden(['locals', name], this.allLocals[name]));
  }

  /** The block of a provider, with its tokens. */
  public provider(provider: TerraformProvider): Json {
    const type = provider.terraformResourceType;
    const ownBlock = (one: TerraformProvider): unknown => one.toTerraform().provider[type][0];
    // An override on the stack names a provider by its place in the list.
    const all = this.overrides.provider ? this.providersOf(type) : [provider];
    const blocks = this.overridden(['provider', type], all.map(ownBlock));
    const block = valueAt(blocks, `${all.indexOf(provider)}`);
    return isPlain(block) ? block : {};
  }

  public providersOf(type: string): TerraformProvider[] {
    return this.elements
      .filter(TerraformProvider.isTerraformProvider)
      .filter((one) => one.terraformResourceType === type);
  }

  public moves(): Move[] {
    const own = this.elements
      .filter((one) => TerraformResource.isTerraformResource(one) && one.hasResourceMove())
      .flatMap((one) => one.toTerraform().moved);
    return movesIn(this.resolve(this.overridden(['moved'], own)));
  }

  private get elements(): TerraformElement[] {
    return (this.allElements ??= elementsUnder(this.stack));
  }

  private resourcesOf(type: string): Map<string, TerraformResource[]> {
    return getOrAdd(this.resources, type, () =>
      groupBy(
        this.elements
          .filter(TerraformResource.isTerraformResource)
          .filter((one) => one.terraformResourceType === type),
        (one) => one.friendlyUniqueId,
      ),
    );
  }

  /** What stands at `path` once the stack's overrides are merged over `own`. */
  private overridden(path: readonly string[], own: unknown): unknown {
    let override: unknown = this.overrides;
    for (const [depth, key] of path.entries()) {
      // A token replaces all that is under it.
      if (!isPlain(override)) return path.slice(depth).reduce(valueAt, this.resolve(override));
      if (!Object.hasOwn(override, key)) return own;
      override = override[key];
    }
    return this.merged(own, override);
  }

  /** As CDKTF merges: lists are joined, objects go key by key, and `undefined` deletes. */
  private merged(own: unknown, override: unknown): unknown {
    if (Array.isArray(override)) return Array.isArray(own) ? [...own, ...override] : override;
    if (!isPlain(override)) return override;
    const base = Token.isUnresolved(own) ? this.resolve(own) : own;
    const result: Json = typeof base === 'object' ? { ...base } : {};
    for (const [key, value] of Object.entries(override)) result[key] = this.merged(result[key], value);
    return Array.isArray(base) ? base.map((_, index) => result[index]) : result;
  }
}
