// Where a project is. Its topics and subscriptions must be made there, and its grants must name that region.
import { TerraformProvider, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { REGION, withoutWildcards } from '../datahub/names';
import { defaultsOf } from '../terraform/defaults';
import { peekAt } from '../terraform/known';
import { lateText } from '../terraform/late-text';
import { checkValue } from '../terraform/props';
import { regionOfProvider } from '../terraform/providers';
import { checkSameAccount, Site } from '../terraform/same-account';
import { PropError, refuse } from '../util/input';

export const ONE_REGION = withoutWildcards(REGION);

export interface LocationSpec {
  /** Whether the app makes the project. Its provider then decides where it is. */
  readonly isMade: boolean;
  readonly provider?: TerraformProvider;
  readonly region?: string;
}

export class Location {
  /** Unless it was given, it is a token: the provider and the defaults may come after the project. */
  public readonly region: string;
  private readonly checkedStacks: Set<TerraformStack> = new Set();

  constructor(
    private readonly project: Construct,
    private readonly spec: LocationSpec,
  ) {
    this.region = spec.region ?? lateText(() => this.findRegion());
  }

  /** Where the project is, if the app says so. A name alone may be that of a project in any account. */
  public get site(): Site | undefined {
    const { isMade, provider } = this.spec;
    return isMade || provider ? { construct: this.project, provider } : undefined;
  }

  public get hasAliasedProvider(): boolean {
    return this.spec.provider?.alias !== undefined;
  }

  /** The provider for a grant or a resource in `scope`. A provider serves only its own stack. */
  public providerFor(scope: Construct): TerraformProvider | undefined {
    const { provider } = this.spec;
    return provider && provider.cdktfStack === TerraformStack.of(scope) ? provider : undefined;
  }

  /** The provider that makes a topic or a subscription. Synthesis fails if it is in another region. */
  public providerToMake(stream: Construct): TerraformProvider | undefined {
    const stack = TerraformStack.of(stream);
    const provider = this.providerFor(stack);
    checkSameAccount(stream, this.site, { construct: stream, provider });
    const isBesideProject = this.spec.isMade && stack === TerraformStack.of(this.project);
    if (!isBesideProject && !this.checkedStacks.has(stack)) {
      this.checkedStacks.add(stack);
      stream.node.addValidation({ validate: () => this.regionErrors(stack, provider) });
    }
    return provider;
  }

  private regionErrors(stack: TerraformStack, provider: TerraformProvider | undefined): string[] {
    const [madeIn, projectIn] = [
      regionOfProvider(stack, provider),
      this.spec.region ?? this.statedRegion(),
    ].map((region) => region && peekAt(stack, region).known);
    if (!madeIn || !projectIn || projectIn === '*' || madeIn === projectIn) return [];
    return [
      `the project ${this.project.node.path} is in ${projectIn}, but this stack's provider would make this in ${madeIn}. ` +
        `Add a provider for ${projectIn} to this stack, and use Project.fromName(stack, id, name, { provider }).`,
    ];
  }

  private statedRegion(): string | undefined {
    const { provider } = this.spec;
    const stack = TerraformStack.of(this.project);
    const [ofProvider, byDefault] = [regionOfProvider(stack, provider), defaultsOf(stack).region];
    // Of a project that is made elsewhere, we know no more than a grant in its place would.
    return this.site ? (ofProvider ?? byDefault) : (byDefault ?? ofProvider);
  }

  private findRegion(): string {
    const { path } = this.project.node;
    const region = this.statedRegion();
    const fix = this.spec.isMade ? 'Set region on its provider' : 'Pass { region } to Project.fromName';
    if (region === undefined) {
      throw new PropError(`nothing says which region the project ${path} is in. ${fix}`);
    }
    if (region === '*') refuse('the default region', region, `cannot be that of the project ${path}`, fix);
    return checkValue(`the region of the project ${path}`, region, ONE_REGION);
  }
}

/** What a topic or a subscription takes from the stream that it is in. */
export interface Parent {
  readonly location: Location;
  /** Its names, as in `shop/orders`. It is a function, because only a child that the app makes needs it. */
  readonly label: () => string;
  /** The default of its children's `deletionProtection`. */
  readonly isProtected: boolean;
}

/** Goes by shape, since an app can hold two copies of this library and `instanceof` knows only one. */
export function checkParent(prop: 'project' | 'topic', value: unknown): Parent {
  const { _parent: parent, _kind: kind } = (value ?? {}) as { _parent?: Parent; _kind?: string };
  if (parent && kind === prop) return parent;
  const type = prop === 'project' ? 'Project' : 'Topic';
  const given = Construct.isConstruct(value) ? value.node.path : value;
  return refuse(
    prop,
    given,
    `is not a ${type}`,
    `Pass a ${type}, or ${type}.fromName(...) for one that exists.`,
  );
}
