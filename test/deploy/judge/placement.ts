// Chooses the account and the values of each stack, as a team's CI would. Any choice will do that RAM accepts,
// and that agrees with what the code says. A stack keeps both through all its versions.
import { OTHER_STACKS } from './other-services';
import { Random } from './random';
import { GROUP, nameIn, ownPolicy, PRINCIPALS, Stack, Team, TOPICS, USERS, variablesOf } from './team';

export const ACCOUNTS = [
  { label: 'first', number: '1111111111111111' },
  { label: 'second', number: '2222222222222222' },
];

export interface Place {
  /** An index of `ACCOUNTS`. */
  account: number;
  /** A variable that is not here has its default. */
  vars: Record<string, string>;
}

/** By the name of the stack. */
export type Placement = Record<string, Place>;

export const valuesOf = (stack: Stack, { vars }: Place): Record<string, string | undefined> => ({
  ...stack.defaults,
  ...vars,
});

export const accountNamed = (name?: string) =>
  ACCOUNTS.findIndex(({ label, number }) => name === label || name === number);

/** What one of `PRINCIPALS` is in RAM, such as `user/t003-etl-prod`. */
function realName(team: Team, placement: Placement, stack: Stack, principal: string) {
  const source = team.versions[0].stacks.find(({ name }) => name === (stack.refersTo ?? stack.name))!;
  const { env = '' } = valuesOf(source, placement[source.name]);
  return `${principal.split('/')[0]}/${nameIn(team, source, principal, env)}`;
}

/** What a stack makes in any of its versions, and RAM would refuse to make twice. */
function madeBy(team: Team, placement: Placement, name: string) {
  const versions = team.versions.map(({ stacks }) => stacks.find((stack) => stack.name === name)!);
  return new Set(
    versions.flatMap((stack) => {
      const { env = '' } = valuesOf(stack, placement[name]);
      const real = (principal) => realName(team, placement, stack, principal);
      return [
        ...(stack.creates ? PRINCIPALS.map(real) : []),
        ...stack.members.map((user) => `${real(user)} in ${real(GROUP)}`),
        ...stack.rules.flatMap(({ kind, id, principal }) => {
          if (kind === 'own policy') return [nameIn(team, stack, ownPolicy(id), env)];
          return kind === 'system policy' ? [`system policy of ${real(principal)}`] : [];
        }),
      ];
    }),
  );
}

function deploys(team: Team, placement: Placement) {
  const { stacks } = team.versions[0];
  const made = stacks.flatMap(({ name }) =>
    [...madeBy(team, placement, name)].map((thing) => `${placement[name].account} ${thing}`),
  );
  // A reference names a principal in the account of the stack that made it.
  const referencesHold = stacks.every(
    ({ name, refersTo = name }) => placement[name].account === placement[refersTo].account,
  );
  return referencesHold && new Set(made).size === made.length;
}

function anyPlacement(random: Random, team: Team): Placement {
  const { stacks } = team.versions[0];
  const placement: Placement = {};
  for (const stack of stacks) {
    const { accountId, declaration } = team.told[stack.name] ?? {};
    const told = accountNamed(accountId ?? declaration?.account);
    const vars: Record<string, string> = {};
    if (team.suffix === 'variable' && !(stack.defaults.env && random.chance(0.3))) {
      vars.env = random.pick([stack.environment, stack.environment, 'main']);
    }
    if (team.usesVariables && !(stack.defaults.topic && random.chance(0.5))) vars.topic = random.pick(TOPICS);
    const account = told >= 0 ? told : random.pick([...ACCOUNTS.keys()]);
    placement[stack.name] = { account, vars: { ...vars, ...declaration?.vars } };
  }
  for (const stack of team.usesVariables ? stacks : []) {
    placement[stack.name].vars.who ??= realName(team, placement, stack, random.pick(USERS)).split('/')[1];
  }
  for (const name of OTHER_STACKS) {
    placement[name] = { account: placement[random.pick(stacks).name].account, vars: {} };
  }
  return placement;
}

/** The names of the stacks that one version of a team has in an account. */
export function stacksIn(team: Team, version: number, placement: Placement, account: number) {
  const { stacks, otherStacks } = team.versions[version];
  return [...stacks.map(({ name }) => name), ...Object.keys(otherStacks)].filter(
    (name) => placement[name].account === account,
  );
}

/** It gives nothing if it finds no way to deploy the team. */
export function place(random: Random, team: Team): Placement | undefined {
  for (let tries = 0; tries < 500; tries++) {
    const placement = anyPlacement(random, team);
    if (deploys(team, placement)) return placement;
  }
  return undefined;
}

/** The principals that a team's stacks need in an account, and that none of them creates there. */
export function existingPrincipals(team: Team, placement: Placement, account: number) {
  const stacks = team.versions[0].stacks.filter(({ name }) => placement[name].account === account);
  const namesOf = (stack: Stack) => PRINCIPALS.map((one) => realName(team, placement, stack, one));
  const chosen = stacks.flatMap(({ name }) => placement[name].vars.who ?? []).map((who) => `user/${who}`);
  const created = stacks.filter(({ creates }) => creates).flatMap(namesOf);
  return [...new Set([...stacks.flatMap(namesOf), ...chosen])].filter((name) => !created.includes(name));
}

/** Writes a part of one possible placement into the team's code. The deploy may choose all the rest anew. */
export function tell(random: Random, team: Team, possible: Placement) {
  const [writesNumbers, declaresNumbers] = [random.chance(0.15), random.chance(0.25)];
  const says = () => team.declares === 'declared' || random.chance(0.5);
  for (const stack of team.versions[0].stacks) {
    const { label, number } = ACCOUNTS[possible[stack.name].account];
    const values = valuesOf(stack, possible[stack.name]);
    const declaration = {
      account: says() ? (declaresNumbers ? number : label) : undefined,
      vars: says() ? Object.fromEntries(variablesOf(team).map((name) => [name, values[name]!])) : undefined,
      unrelated: says(),
    };
    team.told[stack.name] = {
      accountId: writesNumbers && random.chance(0.7) ? number : undefined,
      declaration: team.declares === 'undeclared' ? undefined : declaration,
    };
  }
}
