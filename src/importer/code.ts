// Prints calls as the construct `ImportedAccess`.
import { Call, printedConditions } from './call';
import { listed } from './listed';
import { NAMED_LEVELS } from './permit';
import { LIST_PROPS } from './recipes';
import { blockOf, comment, Expression, LINE_WIDTH, Props, quote } from './syntax';
import { findAction, Permission } from '../datahub/catalogue';
import { PARENT_PROP } from '../ram/condition-props';
import { sortedSet } from '../util/collections';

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
    const start = `new ${this.use(call.recipe.construct)}(this, ${quote(this.freeId(idOf(call)))}, `;
    return [
      ...comment(`From ${listed(call.sources, 3)}`).map((line) => BODY + line),
      ...blockOf(start, this.props(call), ');', BODY),
    ];
  }

  private props(call: Call): Props {
    const { recipe, effect, principals, region, account, names } = call;
    const { choice, listsOperations, permissions, systemPolicy } = recipe;
    const nameProps = NAMED_LEVELS.flatMap((level) => {
      const prop = recipe.props[level];
      return prop ? [[prop, LIST_PROPS.includes(prop) ? names[level] : names[level][0]]] : [];
    });
    return {
      principals: principals.map(({ kind, name }) => this.member('Principal', `${kind}(${quote(name)})`)),
      provider:
        this.accounts.length > 0 ? new Expression(`providers[${quote(principals[0].account)}]`) : undefined,
      // Without `region`, the provider's would apply. Without `accountId`, a default could narrow a Deny.
      region: systemPolicy ? undefined : region,
      accountId: account !== '*' || effect === 'Deny' ? account : undefined,
      operations: listsOperations ? permissions.map((permission) => this.operation(permission)) : undefined,
      ...Object.fromEntries(nameProps),
      ...(choice && { [choice[0]]: this.member(choice[1], choice[2]) }),
      createServiceLinkedRole: call.createsLinkedRole || undefined,
      [PARENT_PROP[effect]]: printedConditions(call),
    };
  }

  private operation({ name, action, resourceForm }: Permission): Expression {
    const member = findAction(action)
      ? name.replace(/(?<=.)[A-Z]/g, '_$&').toUpperCase()
      : `custom(${quote(action)}, ${this.member('ResourceForm', resourceForm).code})`;
    return this.member('Operation', member);
  }

  private member(owner: string, member: string): Expression {
    return new Expression(`${this.use(owner)}.${member}`);
  }

  private use(name: string): string {
    this.used.add(name);
    return name;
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
