// Writes what `DataHubReview.set` declares into each stack's `"//"` object, which Terraform ignores:
//
//   "//": { "datahub-access": { "version": 1, "account": "prod", "vars": { "env": "prod" }, "unrelated": ["module.vpc"] } }
//
// Later releases must still read this format. Nothing goes under `"//".metadata`, which cdktf-cli sends as telemetry.
import { IResolveContext, TerraformElement, TerraformProvider, TerraformStack } from 'cdktf';
import { IConstruct } from 'constructs';
import { isUnder } from './declaration';
import { forEveryStack, stacksIn } from './every-stack';
import { verbatim } from './own-resource';
import { describeValue, PropError, refuse, refuseUnseen, withErrorPrefix } from '../util/input';

/** What all the calls on one app or stack have declared. */
export interface ReviewSettings {
  account?: string;
  /** The different values of each variable, as JSON text. More than one is an error. */
  readonly vars: Map<string, Set<string>>;
  readonly unrelated: Set<string | IConstruct>;
}

// Registered symbols, so that two copies of this library in one app write one object.
const SETTINGS = Symbol.for('cdktf-alicloud-datahub-access.ReviewSettings');
const WRITES_SETTINGS = Symbol.for('cdktf-alicloud-datahub-access.WritesReviewSettings');

export const placeOf = (scope: IConstruct): string => `${scope?.node?.path || 'App'}: DataHubReview`;

export function ownSettings(scope: IConstruct): ReviewSettings | undefined {
  return (scope as { [SETTINGS]?: ReviewSettings })[SETTINGS];
}

/** A stack's declared account, or else its app's. */
export function declaredAccountOf(stack: TerraformStack): string | undefined {
  return ownSettings(stack)?.account ?? ownSettings(stack.node.root)?.account;
}

/** The settings of an app or a stack, to add to. From now on they are written into its stacks. */
export function openSettings(scope: IConstruct): ReviewSettings {
  const existing = ownSettings(scope);
  if (existing) return existing;
  const settings: ReviewSettings = { vars: new Map(), unrelated: new Set() };
  Object.defineProperty(scope, SETTINGS, { value: settings });
  if (TerraformStack.isStack(scope)) {
    writeSettingsInto(scope);
  } else {
    forEveryStack(scope, writeSettingsInto);
    scope.node.addValidation({ validate: () => errorsOfApp(scope, settings) });
  }
  return settings;
}

/** The value is worked out each time that the stack is written: variables and logical ids may come after the call. */
function writeSettingsInto(stack: TerraformStack): void {
  if (WRITES_SETTINGS in stack) return;
  Object.defineProperty(stack, WRITES_SETTINGS, { value: true });
  stack.addOverride('//.datahub-access', {
    resolve: (context: IResolveContext): unknown => {
      const stored = storedSettingsOf(stack);
      return stored && verbatim(stored).resolve(context);
    },
  });
}

function storedSettingsOf(stack: TerraformStack): object | undefined {
  let account: string | undefined;
  const vars = new Map<string, unknown>();
  const unrelated = new Set<string>();
  for (const scope of [stack.node.root, stack]) {
    const settings = ownSettings(scope);
    if (!settings) continue;
    account = settings.account ?? account;
    withErrorPrefix(placeOf(scope), () => {
      for (const [name, value] of valuesIn(stack, scope, settings)) vars.set(name, value);
      for (const entry of settings.unrelated) for (const name of namesIn(stack, entry)) unrelated.add(name);
    });
  }
  const declared = {
    ...(account !== undefined && { account }),
    ...(vars.size > 0 && {
      vars: Object.fromEntries([...vars.keys()].sort().map((name) => [name, vars.get(name)])),
    }),
    ...(unrelated.size > 0 && { unrelated: [...unrelated].sort() }),
  };
  return Object.keys(declared).length > 0 ? { version: 1, ...declared } : undefined;
}

function elementsOf(stack: TerraformStack, top: IConstruct = stack): TerraformElement[] {
  return top.node
    .findAll()
    .filter(TerraformElement.isTerraformElement)
    .filter((element) => element.cdktfStack === stack);
}

/** The variables of a stack, by their Terraform names. */
function variablesOf(stack: TerraformStack): Map<string, { readonly sensitive?: unknown }> {
  return new Map(
    elementsOf(stack)
      // Two copies of the core do not share the class, and it has no brand.
      .filter((element) => 'stringValue' in element)
      .flatMap((element) => Object.entries<object>(element.toTerraform().variable ?? {})),
  );
}

function unknownVariable(name: string, owner: 'stack' | 'app', names: readonly string[]): string {
  const known = [...new Set(names)].sort().join(', ');
  const fix = known
    ? `Use one of ${known}. Inside a construct, a variable's name ends in a hash, unless you call overrideLogicalId.`
    : `The ${owner} has no TerraformVariable, so remove it.`;
  return `vars.${name} is not a variable of this ${owner}. ${fix}`;
}

function refuseIfSensitive(name: string, stack: TerraformStack, sensitive: unknown): void {
  if (!sensitive) return;
  refuseUnseen(
    `vars.${name}`,
    `is a sensitive variable of ${stack.node.path}, and its value would be written to cdk.tf.json`,
    'Remove it from vars.',
  );
}

/** The values that `scope` gives to the variables of `stack`. */
function valuesIn(stack: TerraformStack, scope: IConstruct, { vars }: ReviewSettings): Map<string, unknown> {
  const values = new Map<string, unknown>();
  if (vars.size === 0) return values;
  const variables = variablesOf(stack);
  for (const [name, [value, second]] of vars) {
    if (!variables.has(name)) {
      if (scope === stack) throw new PropError(unknownVariable(name, 'stack', [...variables.keys()]));
      continue;
    }
    refuseIfSensitive(name, stack, variables.get(name)!.sensitive);
    if (second !== undefined) {
      // The error shows both values, so it had to wait until we know that no stack treats them as secret.
      for (const one of stacksIn(scope)) refuseIfSensitive(name, one, variablesOf(one).get(name)?.sensitive);
      throw new PropError(`vars.${name} is set twice, to ${value} and to ${second}. Keep one of them.`);
    }
    values.set(name, JSON.parse(value));
  }
  return values;
}

/** The addresses of the modules, resources and data sources that an element writes. */
function addressesOf(element: TerraformElement): string[] {
  const { module: modules = {}, resource = {}, data = {} } = element.toTerraform();
  const typed = (prefix: string, byType: Record<string, object>): string[] =>
    Object.entries(byType).flatMap(([type, byId]) => Object.keys(byId).map((id) => `${prefix}${type}.${id}`));
  return [...typed('', { module: modules, ...resource }), ...typed('data.', data)];
}

/** The names, as `--unrelated` takes them, that one entry of `unrelated` has in `stack`. */
function namesIn(stack: TerraformStack, entry: string | IConstruct): string[] {
  if (typeof entry === 'string') return [entry];
  if (TerraformStack.of(entry) !== stack) return [];
  const { path } = entry.node;
  // Another construct may have taken its address.
  if (!isUnder({ owner: entry }, stack)) {
    refuse('unrelated', path, 'was removed', 'Take it out of unrelated too.');
  }
  if (TerraformProvider.isTerraformProvider(entry)) return [`provider.${entry.terraformResourceType}`];
  const own = TerraformElement.isTerraformElement(entry) ? addressesOf(entry) : [];
  const addresses = own.length > 0 ? own : elementsOf(stack, entry).flatMap(addressesOf);
  if (addresses.length === 0) {
    refuse('unrelated', path, 'has no module, resource or data source in it', 'Take it out of unrelated.');
  }
  return addresses;
}

/** The mistakes that show only when the app has all its stacks. */
function errorsOfApp(app: IConstruct, { vars }: ReviewSettings): string[] {
  const stacks = stacksIn(app);
  const names = vars.size > 0 ? stacks.flatMap((stack) => [...variablesOf(stack).keys()]) : [];
  return [
    ...[...vars.keys()]
      .filter((name) => !names.includes(name))
      .map((name) => unknownVariable(name, 'app', names)),
    // This happens only if a version of CDKTF makes its stacks in a way that `forEveryStack` does not notice.
    ...stacks
      .filter((stack) => !(WRITES_SETTINGS in stack))
      .map(
        ({ node }) =>
          `the settings did not reach the stack ${describeValue(node.path)}. Set them after it is made.`,
      ),
  ].map((message) => `${placeOf(app)}: ${message}`);
}
