// Deploys the stacks of many teams with real Terraform and the real provider. Starting the provider takes most of
// the time of a small deploy, so each stack becomes a child module of one configuration, with one provider for each
// account. Its resources stay as they were synthesized.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ACCOUNTS, existingPrincipals, Placement } from './placement';
import { Stack, Team } from './team';
import { scratch } from '../../support/scratch';
import { loopbackSettings } from '../loopback';
import { REQUIRED, terraform } from '../project';
import { RamServer } from '../server/ram-server';

export interface PlacedTeam {
  team: Team;
  placement: Placement;
  /** The `cdktf.out` of each version. */
  folders: string[];
}

const NETWORK = { variable: { cidr: {} }, output: { cidr: { value: '${var.cidr}' } } };

const moduleName = (team: Team, stack: string) => `${team.id}-${stack}`;

function writeModule(folder: string, text: string) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'main.tf.json'), text);
}

/** The root gives a module its provider, and the outputs that a stack would read from the state of another. */
function asModule(stackText: string) {
  const config = JSON.parse(stackText);
  delete config.provider;
  delete config.terraform.backend;
  delete config.data?.terraform_remote_state;
  if (Object.keys(config.data ?? {}).length === 0) delete config.data;
  // An output is no longer sensitive when another stack reads it from a state.
  for (const output of Object.values<any>(config.output ?? {})) delete output.sensitive;
  config.variable = { ...config.variable, remote_outputs: { default: null } };
  return JSON.stringify(config).replace(
    /data\.terraform_remote_state\.[\w-]+\.outputs/g,
    'var.remote_outputs',
  );
}

export class Deployment {
  private readonly folder = scratch();
  private readonly servers = ACCOUNTS.map(({ number }, account) => {
    const server = new RamServer(account, [], number);
    server.delayed = false;
    return server;
  });
  private endpoints?: string[];

  constructor(private readonly teams: PlacedTeam[]) {
    for (const { team, placement } of teams) {
      this.servers.forEach(({ principals }, account) => {
        for (const [kind, name] of existingPrincipals(team, placement, account).map((key) =>
          key.split('/'),
        )) {
          principals.create(kind[0].toUpperCase() + kind.slice(1), name);
        }
      });
    }
  }

  /** Takes every team to one version of its code. */
  async apply(version: number) {
    const isFirst = !this.endpoints;
    this.endpoints ??= await Promise.all(this.servers.map((server) => server.start()));
    const alicloud = ACCOUNTS.map(({ label, number }, account) => ({
      ...loopbackSettings(this.endpoints![account]),
      alias: label,
      account_id: number,
      region: 'cn-hangzhou',
    }));
    const modules = this.teams.flatMap((placed) => {
      const { stacks, otherStacks } = placed.team.versions[version];
      const ofOtherServices = Object.keys(otherStacks).map((name) => ({ name, creates: true }));
      return [...stacks, ...ofOtherServices].map((stack) => this.addModule(placed, version, stack));
    });
    writeModule(
      this.folder,
      JSON.stringify({ ...REQUIRED, provider: { alicloud }, module: Object.fromEntries(modules) }),
    );
    await terraform(this.folder, [isFirst ? 'init' : 'get', '-no-color']);
    const flags = ['-auto-approve', '-no-color', '-input=false', '-refresh=false', '-parallelism=30'];
    await terraform(this.folder, ['apply', ...flags]);
  }

  /** An account as it is now, without the other teams. Its server is not started, and can serve an `export`. */
  accountOf(team: Team, account: number) {
    const [shared, own] = [this.servers[account], new RamServer(account, [], ACCOUNTS[account].number)];
    const ofTeam = <T>(all: Map<string, T>) =>
      structuredClone([...all].filter(([key]) => key.includes(`${team.id}-`)));
    for (const [key, principal] of ofTeam(shared.principals)) own.principals.set(key, principal);
    for (const [name, policy] of ofTeam(shared.policies)) own.policies.set(name, policy);
    return own;
  }

  /** Gives a function for `terraform show -json` of each stack, as if it had a state of its own. */
  async states() {
    const { values, ...header } = JSON.parse(await terraform(this.folder, ['show', '-json']));
    return (team: Team, stack: string) => {
      const address = `module.${moduleName(team, stack)}`;
      const { resources = [] } =
        values.root_module.child_modules.find((one) => one.address === address) ?? {};
      const own = JSON.parse(JSON.stringify(resources).replaceAll(`"${address}.`, '"'));
      return { ...header, values: { root_module: { resources: own } } };
    };
  }

  stop() {
    for (const server of this.servers) server.stop();
  }

  private addModule(
    { team, placement, folders }: PlacedTeam,
    version: number,
    stack: Pick<Stack, 'name' | 'creates' | 'network' | 'refersTo'>,
  ) {
    const name = moduleName(team, stack.name);
    const text = readFileSync(join(folders[version], 'stacks', stack.name, 'cdk.tf.json'), 'utf8');
    writeModule(join(this.folder, name), asModule(text));
    if (stack.network) writeModule(join(this.folder, name, 'network'), JSON.stringify(NETWORK));
    const { account, vars } = placement[stack.name];
    const creators = team.versions[version].stacks
      .filter((other) => other.creates && placement[other.name].account === account)
      .map((other) => `module.${moduleName(team, other.name)}`);
    const call = {
      source: `./${name}`,
      providers: { alicloud: `alicloud.${ACCOUNTS[account].label}` },
      ...vars,
      ...(!stack.creates && { depends_on: creators }),
      ...(!stack.creates &&
        stack.refersTo && { remote_outputs: `\${module.${moduleName(team, stack.refersTo)}}` }),
    };
    return [name, call] as const;
  }
}
