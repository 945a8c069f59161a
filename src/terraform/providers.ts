// Finds and reads a stack's alicloud providers.
import { TerraformProvider, TerraformStack, Token } from 'cdktf';
import { Construct } from 'constructs';
import { isUnder } from './declaration';
import { isBelowMinimum, MIN_PROVIDER_VERSION } from './provider-version';
import { Readings } from './readings';
import { StackConfig } from './stack-config';
import { credentialsOf, namedAccount } from '../ram/account';
import { refuse } from '../util/input';

/** A provider that policies go through. */
export interface ProviderInfo {
  /** A stack in a test may have none. */
  readonly provider?: TerraformProvider;
  /** The provider's block, with its own overrides and those of its stack. */
  readonly settings: Record<string, unknown>;
  /** The same, with its tokens resolved. */
  readonly resolved: Record<string, unknown>;
}

export const NO_PROVIDER =
  'provider is left out, and the stack has no alicloud provider without an alias. ' +
  "Add new AlicloudProvider(stack, 'alicloud', { region }), or pass provider.";

export function isAlicloudProvider(value: unknown): value is TerraformProvider {
  return TerraformProvider.isTerraformProvider(value) && value.terraformResourceType === 'alicloud';
}

function checkVersion(provider: TerraformProvider): void {
  const version = provider.terraformGeneratorMetadata?.providerVersion;
  if (version && /^\d/.test(version) && isBelowMinimum(version)) {
    const fix = `Generate its bindings from aliyun/alicloud ${MIN_PROVIDER_VERSION} or later.`;
    refuse(
      'provider',
      provider.node.path,
      `has version ${version}, which cannot update policies safely`,
      fix,
    );
  }
}

function describe(provider: TerraformProvider, config: StackConfig): ProviderInfo {
  const settings = config.provider(provider);
  const resolved = config.resolve(settings) as Record<string, unknown>;
  // An override may be null, or Terraform's own `${...}`. As a token it goes the way of any other value.
  const isPlain = typeof resolved.region === 'string' && !resolved.region.includes('${');
  const region = isPlain ? resolved.region : Token.asString(Token.asAny(settings.region));
  return {
    provider,
    settings: { ...settings, region: resolved.region == null ? undefined : region },
    resolved,
  };
}

/** What our output takes from a provider. */
function summaryOf({ provider, resolved }: ProviderInfo): unknown[] {
  return [provider?.alias, resolved.alias, resolved.region, namedAccount(resolved), credentialsOf(resolved)];
}

/** Whether a construct is an alicloud provider that has no alias once the overrides are merged. */
function isDefault(construct: Construct, config: StackConfig): construct is TerraformProvider {
  return isAlicloudProvider(construct) && config.resolve(config.provider(construct).alias) == null;
}

function searchForDefault(scope: Construct, config: StackConfig): TerraformProvider | undefined {
  if (isDefault(scope, config)) return scope;
  for (const child of scope.node.children) {
    const found = TerraformStack.isStack(child) ? undefined : searchForDefault(child, config);
    if (found) return found;
  }
  return undefined;
}

/** Each search lists all the children of a stack, so the last answer is tried first. */
const LAST_DEFAULT = new WeakMap<TerraformStack, TerraformProvider | undefined>();

function findDefault(config: StackConfig): TerraformProvider | undefined {
  const { stack } = config;
  const last = LAST_DEFAULT.get(stack);
  if (!last || !isUnder({ owner: last }, stack) || !isDefault(last, config)) {
    LAST_DEFAULT.set(stack, searchForDefault(stack, config));
  }
  return LAST_DEFAULT.get(stack);
}

/** A resource refers to its provider by the `alias` prop, whatever an override says. */
function checkAlias(provider: TerraformProvider, { resolved }: ProviderInfo): void {
  if ((resolved.alias ?? undefined) !== provider.alias) {
    const fix = 'Set it with the alias prop instead.';
    refuse(
      'provider',
      provider.node.path,
      'has an override of its alias, which resources do not follow',
      fix,
    );
  }
}

/** The providers of one stack. They are read at synthesis, since a grant may come before its provider. */
export class StackProviders {
  private readonly known: Map<TerraformProvider | undefined, ProviderInfo> = new Map();

  constructor(
    private readonly stack: TerraformStack,
    private readonly readings: Readings,
  ) {}

  public of(provider: TerraformProvider | undefined): ProviderInfo {
    if (!this.known.has(provider)) {
      this.known.set(provider, provider ? this.read(provider) : this.readDefault());
    }
    return this.known.get(provider)!;
  }

  private read(provider: TerraformProvider): ProviderInfo {
    checkVersion(provider);
    this.readings.take(this.stack, provider, (config) => [
      isUnder({ owner: provider }, this.stack),
      ...summaryOf(describe(provider, config)),
    ]);
    const info = describe(provider, this.readings.configOf(this.stack));
    checkAlias(provider, info);
    return info;
  }

  private readDefault(): ProviderInfo {
    const found = findDefault(this.readings.configOf(this.stack));
    if (found) return this.of(found);
    // An Aspect may still add one.
    this.readings.take(this.stack, 'no provider', (config) => findDefault(config) === undefined);
    return { settings: {}, resolved: {} };
  }
}

/** The `provider` prop of a construct. */
export function checkProvider(owner: Construct, provider: unknown): TerraformProvider | undefined {
  if (provider === undefined) return undefined;
  if (!isAlicloudProvider(provider)) {
    const given = Construct.isConstruct(provider) ? provider.node.path : provider;
    refuse(
      'provider',
      given,
      'is not an alicloud provider',
      'Pass an AlicloudProvider, ours or a generated one.',
    );
  }
  if (!owner.node.scopes.includes(TerraformStack.of(provider))) {
    refuse(
      'provider',
      provider.node.path,
      'is outside the stack of this construct',
      'Pass a provider of the same stack.',
    );
  }
  return provider;
}

/** A provider, or else the default one of a stack, if it has one. */
export function findProvider(stack: TerraformStack, provider?: TerraformProvider): ProviderInfo | undefined {
  const config = new StackConfig(stack);
  const found = provider ?? findDefault(config);
  return found && describe(found, config);
}

/** The region of that provider. It may be a token. */
export function regionOfProvider(stack: TerraformStack, provider?: TerraformProvider): string | undefined {
  return findProvider(stack, provider)?.settings.region as string | undefined;
}
