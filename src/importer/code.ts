// Prints calls as the construct `ImportedAccess`.
import { Call, printedConditions } from './call';
import { Team } from './gather';
import { comment, freeName, listed } from './text';
import { principalCode, recipeProps } from '../datahub/construct-code';
import { PARENT_PROP } from '../ram/condition-props';
import { groupBy, sortedSet } from '../util/collections';
import { blockOf, Expression, importsOf, LINE_WIDTH, linesOf, Props, quote } from '../util/typescript';

const PACKAGE = 'cdktf-alicloud-datahub-access';
const BODY = '    ';

const slug = (text: string): string => text.replace(/\W+/g, '-').replace(/^-|-$/g, '');
const camelCase = (id: string): string => id.replace(/-(.)/g, (_, first) => first.toUpperCase());

/** One principal goes by its name. Several go by the old policy that they share. */
function nameOf([{ principals, sources }]: Team): string {
  if (principals.length === 1) return slug(principals[0].name);
  return slug(sources[0].replace(/^.*(\/|alicloud_ram_policy\.)|\.json$/g, ''));
}

/** As in "alice-publishes-orders". */
function idOf(team: Team, { recipe, names }: Call): string {
  const target = [names.topic, names.project].find((list) => list.length === 1 && list[0] !== '*');
  return slug([nameOf(team), recipe.verb, target?.[0].replace(/_?\*$/, '') ?? ''].join('-'));
}

/** The value that most calls name, if several do. */
function commonest(values: readonly string[]): string | undefined {
  const groups = [...groupBy(values, (value) => value).values()].filter((same) => same.length > 1);
  const named = groups.filter(([value]) => value !== '*');
  return (named.length > 0 ? named : groups).sort((a, b) => b.length - a.length)[0]?.[0];
}

const isAnywhere = ({ region, account }: Call): boolean => region === '*' && account === '*';

/**
 * The constants that spare the calls from repeating a region or an account. `DataHubDefaults` would not do: it can
 * be set only once, and it would apply to the stack's other grants too.
 */
interface Constants {
  readonly region?: string;
  readonly accountId?: string;
  readonly anywhere?: Props;
}

function constantsOf(calls: readonly Call[]): Constants {
  const regional = calls.filter(({ recipe }) => !recipe.systemPolicy);
  const named = regional.filter((call) => !isAnywhere(call));
  return {
    region: commonest(named.map(({ region }) => region)),
    accountId: commonest(named.map(({ account }) => account)),
    anywhere: regional.length - named.length > 1 ? { region: '*', accountId: '*' } : undefined,
  };
}

class CodeWriter {
  /** What the code has to import from the library. */
  private readonly used: Set<string> = new Set();
  private readonly ids: Set<string> = new Set();

  /** With several accounts, the construct takes a provider for each. */
  constructor(
    private readonly accounts: readonly string[],
    private readonly constants: Constants,
  ) {}

  public write(teams: readonly Team[]): string[] {
    const constants = Object.entries(this.constants).flatMap(([name, value]) =>
      value ? linesOf(`const ${name} = `, value, ';', BODY) : [],
    );
    const body = [
      ...(constants.length > 0 ? ['', ...constants] : []),
      ...teams.flatMap((team) => this.team(team)),
    ];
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

  private team(team: Team): string[] {
    const [{ principals }] = team;
    const labels = listed(
      principals.map(({ kind, name }) => `${kind}/${name}`),
      3,
    );
    const sources = listed(sortedSet(team.flatMap((call) => call.sources)));
    const list = principals.map(({ kind, name }) => principalCode(kind, name));
    // A list that several calls share is written once, so that one edit takes a principal out.
    const isShared = principals.length > 1 && team.length > 1;
    const constant = isShared && freeName(this.ids, `principals-of-${nameOf(team)}`, camelCase);
    return [
      '',
      ...comment(`${labels}: from ${sources}`).map((line) => BODY + line),
      ...(constant ? linesOf(`const ${constant} = `, list, ';', BODY) : []),
      ...team.flatMap((call) => {
        const { construct } = call.recipe;
        const props = { principals: constant ? new Expression(constant) : list, ...this.props(call) };
        for (const name of [construct, 'Principal', ...importsOf(props)]) this.used.add(name);
        return blockOf(
          `new ${construct}(this, ${quote(freeName(this.ids, idOf(team, call)))}, `,
          props,
          ');',
          BODY,
        );
      }),
    ];
  }

  /** Both are always given. Otherwise the provider's region or the stack's `DataHubDefaults` would apply. */
  private regionAndAccount(call: Call): Props {
    if (isAnywhere(call) && this.constants.anywhere) return { '...anywhere': new Expression('...anywhere') };
    const valueOf = (name: 'region' | 'accountId', value: string): string | Expression =>
      value === this.constants[name] ? new Expression(name) : value;
    return { region: valueOf('region', call.region), accountId: valueOf('accountId', call.account) };
  }

  private props(call: Call): Props {
    const { recipe, effect, principals, names } = call;
    return {
      provider:
        this.accounts.length > 0 ? new Expression(`providers[${quote(principals[0].account)}]`) : undefined,
      ...(!recipe.systemPolicy && this.regionAndAccount(call)),
      ...recipeProps(recipe, names),
      createServiceLinkedRole: call.createsLinkedRole || undefined,
      [PARENT_PROP[effect]]: printedConditions(call),
    };
  }
}

export function codeOf(teams: readonly Team[]): string[] {
  const calls = teams.flat();
  const accounts = sortedSet(calls.map(({ principals }) => principals[0].account));
  return new CodeWriter(accounts.length > 1 ? accounts : [], constantsOf(calls)).write(teams);
}
