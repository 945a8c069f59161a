// The construct class of the resources that come from grants.
import { TerraformProvider } from 'cdktf';
import { Construct } from 'constructs';
import { toQuotedTemplate, toTemplate } from './escape';
import { Fragment } from './hcl';
import { OwnResource, Safeguards } from './own-resource';
import { formerAddresses, Move } from '../terraform-rules/addresses';

/** One resource. Its text is literal, apart from unknowns. */
export interface BlockSpec extends Safeguards {
  readonly type: string;
  readonly id: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly tags?: Readonly<Record<string, string>>;
  /** Unknowns that each give a whole map of tags. */
  readonly tagMaps?: readonly string[];
  readonly provider?: TerraformProvider;
  readonly after: readonly string[];
  /** The ids that it may have in a state, oldest first. */
  readonly movedFrom?: readonly string[];
}

export const addressOf = ({ type, id }: BlockSpec): string => `${type}.${id}`;

const aliased = ({ provider }: BlockSpec): TerraformProvider | undefined =>
  provider?.alias === undefined ? undefined : provider;

/**
 * Any of the few resource types that we emit, since npm has no prebuilt alicloud bindings.
 *
 * When its spec changes we update the same construct, so that it keeps what Aspects have done to it.
 */
export class Block extends OwnResource {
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

  public toTerraform(): Fragment {
    return this.withdrawn ? {} : super.toTerraform();
  }

  public toHclTerraform(): Fragment {
    return this.withdrawn ? {} : super.toHclTerraform();
  }

  protected finishedAttributes(): Record<string, unknown> {
    return this.synthesizeAttributes();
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
