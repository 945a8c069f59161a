// Prints calls as the construct `ImportedAccess`.
import { Call, printedConditions } from './call';
import { comment } from './comment';
import { listed } from './listed';
import { principalCode, recipeProps } from '../datahub/construct-code';
import { PARENT_PROP } from '../ram/condition-props';
import { sortedSet } from '../util/collections';
import { blockOf, Expression, importsOf, LINE_WIDTH, Props, quote } from '../util/typescript';

const PACKAGE = 'cdktf-alicloud-datahub-access';
const BODY = '    ';

/** As in "alice-publishes-orders". */
function idOf({ principals, recipe, names }: Call): string {
  const some = (all: readonly string[]): string =>
    all.length > 1 ? `${all[0]}-and-${all.length - 1}-more` : all[0];
  const target = [names.topic, names.project].find((list) => list[0] !== '*');
  const words = [some(principals.map(({ name }) => name)), recipe.verb, target ? some(target) : ''];
  return words.join('-').replace(/\W+/g, '-').replace(/^-|-$/g, '');
}

class CodeWriter {
  /** What the code has to import from the library. */
  private readonly used: Set<string> = new Set();
  private readonly ids: Set<string> = new Set();

  /** With several accounts, the construct takes a provider for each. */
  constructor(private readonly accounts: readonly string[]) {}

  public write(calls: readonly Call[]): string[] {
    const body = calls.flatMap((call) => ['', ...this.call(call)]);
    const keys = this.accounts.map(quote).join(' | ');
    const providers = keys && `, providers: Record<${keys}, TerraformProvider>`;
    return [
      ...(providers ? ["import { TerraformProvider } from 'cdktf';"] : []),
      ...this.libraryImport(),
      "import { Construct } from 'constructs';",
      '',
      'export class ImportedAccess extends Construct {',
      `  constructor(scope: Construct, id: string${providers}) {`,
      `${BODY}super(scope, id);`,
      ...body,
      '  }',
      '}',
    ];
  }

  private libraryImport(): string[] {
    const names = sortedSet(this.used);
    const line = `import { ${names.join(', ')} } from '${PACKAGE}';`;
    if (line.length <= LINE_WIDTH) return names.length > 0 ? [line] : [];
    return ['import {', ...names.map((name) => `  ${name},`), `} from '${PACKAGE}';`];
  }

  private call(call: Call): string[] {
    const { construct } = call.recipe;
    const props = this.props(call);
    for (const name of [construct, ...importsOf(props)]) this.used.add(name);
    return [
      ...comment(`From ${listed(call.sources, 3)}`).map((line) => BODY + line),
      ...blockOf(`new ${construct}(this, ${quote(this.freeId(idOf(call)))}, `, props, ');', BODY),
    ];
  }

  private props(call: Call): Props {
    const { recipe, effect, principals, region, account, names } = call;
    return {
      principals: principals.map(({ kind, name }) => principalCode(kind, name)),
      provider:
        this.accounts.length > 0 ? new Expression(`providers[${quote(principals[0].account)}]`) : undefined,
      // Without `region`, the provider's would apply. Without `accountId`, a default could narrow a Deny.
      region: recipe.systemPolicy ? undefined : region,
      accountId: account !== '*' || effect === 'Deny' ? account : undefined,
      ...recipeProps(recipe, names),
      createServiceLinkedRole: call.createsLinkedRole || undefined,
      [PARENT_PROP[effect]]: printedConditions(call),
    };
  }

  private freeId(wanted: string): string {
    let id = wanted;
    for (let number = 2; this.ids.has(id); number++) id = `${wanted}-${number}`;
    this.ids.add(id);
    return id;
  }
}

export function codeOf(calls: readonly Call[]): string[] {
  const accounts = sortedSet(calls.map(({ principals }) => principals[0].account));
  return new CodeWriter(accounts.length > 1 ? accounts : []).write(calls);
}
