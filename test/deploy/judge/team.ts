// A team's code as plain data, and the first version of it.
import { newOtherServices, OTHER_STACKS, OtherServices } from './other-services';
import { Random } from './random';

export const USERS = ['user/etl', 'user/ann'];
export const GROUP = 'group/analysts';
export const ROLE = 'role/billing';
export const PRINCIPALS = [...USERS, GROUP, ROLE];
export const TOPICS = ['orders', 'payments', 'cards_raw'];
export const TRUSTED = ['fc.aliyuncs.com', 'ecs.aliyuncs.com', 'acs:ram::9999999999999999:root'];
export const OFFICE = '192.0.2.0/24';

export const documentOf = (Statement: object[]) => JSON.stringify({ Version: '1', Statement });

export const trusting = (who: string) => ({
  Effect: 'Allow',
  Action: 'sts:AssumeRole',
  Principal: { [who.startsWith('acs:') ? 'RAM' : 'Service']: [who] },
});

export interface Rule {
  id: string;
  kind:
    'publish' | 'subscribe' | 'project' | 'system policy' | 'own policy' | 'deny writing' | 'deny reading';
  /** One of `PRINCIPALS`, or `variable` for the user that `var.who` names. */
  principal: string;
  /** Names, patterns, or `variable` for `var.topic`. */
  topics: string[];
  /** An Allow holds only in the office, and a Deny only outside it. */
  office: boolean;
}

export interface Stack {
  name: string;
  environment: string;
  /** Whether it creates the principals. If not, another stack does, or they are in the account already. */
  creates: boolean;
  /** The stack whose resources give it the names of principals. Without one, it spells the names out. */
  refersTo?: string;
  rules: Rule[];
  /** The users that it puts in the group. */
  members: string[];
  /** Who may assume the role, if it creates the role. */
  trusted: string[];
  defaults: { env?: string; topic?: string };
  /** The input of a module that has no bearing on access. */
  network?: string;
  /** A stack that creates the principals also has some for other services. */
  others?: OtherServices;
}

export interface Version {
  change: string;
  /** Whether the author of the change meant to touch only other services. */
  isForOtherServices?: boolean;
  stacks: Stack[];
  /** The stacks that are only for other services, by their names. They declare nothing. */
  otherStacks: Record<string, OtherServices>;
}

/** What a team's code says about where a stack goes. */
export interface Told {
  /** The `account_id` of its provider. */
  accountId?: string;
  declaration?: { account?: string; vars?: Record<string, string>; unrelated?: boolean };
}

export interface Team {
  /** Every name of the team starts with this, so that many teams fit in one loopback account. */
  id: string;
  layout: string;
  /** What tells the names of one environment from those of another: `etl`, `etl-prod` or `etl-${var.env}`. */
  suffix: 'none' | 'literal' | 'variable';
  /** Whether one resource lists all members of the group, or each member has its own. */
  membership: 'list' | 'each';
  usesVariables: boolean;
  /** The code over time. Each version is the new side of one change, and the old side of the next. */
  versions: Version[];
  declares: 'undeclared' | 'partly declared' | 'declared';
  told: Record<string, Told>;
}

export const isDeny = (rule: Rule) => rule.kind.startsWith('deny');

/** Whether the team has a module, and does not declare that it is unrelated. It could attach any policy. */
export const hasUndeclaredModule = (team: Team) =>
  team.versions[0].stacks.some(({ name, network }) => network && !team.told[name].declaration?.unrelated);

export const ownPolicy = (ruleId: string) => `policy/records-${ruleId}`;

/** The variables of each of its stacks, in every version. */
export function variablesOf(team: Team) {
  return [...(team.suffix === 'variable' ? ['env'] : []), ...(team.usesVariables ? ['who', 'topic'] : [])];
}

/** The name of a principal or a policy, where `env` is the value of `var.env` or its token. */
export function nameIn(team: Team, stack: Stack, principal: string, env: string) {
  const suffix = { none: '', literal: `-${stack.environment}`, variable: `-${env}` }[team.suffix];
  return `${team.id}-${principal.split('/')[1]}${suffix}`;
}

export function newRule(random: Random, team: Team, id: string, deny: boolean): Rule {
  const kind = random.pick<Rule['kind']>(
    deny
      ? ['deny writing', 'deny reading', 'deny reading']
      : ['publish', 'publish', 'subscribe', 'subscribe', 'project', 'system policy', 'own policy'],
  );
  const variable = team.usesVariables ? ['variable'] : [];
  return {
    id,
    kind,
    // RAM refuses a second attachment of one policy, which `var.who` could make for a user.
    principal: random.pick(kind === 'system policy' ? [GROUP, ROLE] : [...PRINCIPALS, ...variable]),
    topics: [random.pick([...TOPICS, 'cards_*', '*', ...variable, ...variable])],
    office: kind !== 'system policy' && random.chance(0.2),
  };
}

/** A Deny that takes away all or a part of an Allow. */
export function denyAgainst(random: Random, allow: Rule, id: string): Rule {
  return {
    id,
    kind: allow.kind === 'publish' ? 'deny writing' : 'deny reading',
    principal: allow.principal === GROUP ? random.pick([GROUP, ...USERS]) : allow.principal,
    topics: random.chance(0.7) ? [...allow.topics] : ['*'],
    office: random.chance(0.2),
  };
}

type Part = 'people' | 'allows' | 'denies';
const ALL: Part[] = ['people', 'allows', 'denies'];
const ACCESS: Part[] = ['allows', 'denies'];

/** Each stack's name, environment and parts, and the stack of people beside it. */
const LAYOUTS: Record<string, [string, string, Part[], string?][]> = {
  'environments from one class': [
    ['dev', 'dev', ALL],
    ['prod', 'prod', ALL],
  ],
  'environments whose principals exist': [
    ['dev', 'dev', ACCESS],
    ['prod', 'prod', ACCESS],
  ],
  'people beside streams': [
    ['people', 'prod', ['people']],
    ['streams', 'prod', ACCESS, 'people'],
  ],
  'environments of people beside streams': [
    ['dev-people', 'dev', ['people']],
    ['dev', 'dev', ACCESS, 'dev-people'],
    ['prod-people', 'prod', ['people']],
    ['prod', 'prod', ACCESS, 'prod-people'],
  ],
  'Denies in a stack of their own': [
    ['shop', 'prod', ['people', 'allows']],
    ['guards', 'prod', ['denies'], 'shop'],
  ],
  'one stack of people for two environments': [
    ['people', 'prod', ['people']],
    ['dev', 'dev', ACCESS, 'people'],
    ['prod', 'prod', ACCESS, 'people'],
  ],
  'one stack': [['shop', 'prod', ALL]],
};

// The first two are the most common, so they come twice.
const TURNS = [...Object.keys(LAYOUTS), ...Object.keys(LAYOUTS).slice(0, 2)];

export function newTeam(random: Random, number: number): Team {
  const layout = TURNS[number % TURNS.length];
  const team: Team = {
    id: `t${String(number).padStart(3, '0')}`,
    layout,
    suffix: random.pick(['none', 'none', 'none', 'literal', 'variable'] as const),
    membership: random.pick(['list', 'each'] as const),
    usesVariables: random.chance(0.3),
    versions: [],
    declares: (['undeclared', 'declared', 'undeclared', 'declared', 'partly declared'] as const)[number % 5],
    told: {},
  };
  const allows = ['a', 'b'].map((id) => newRule(random, team, id, false));
  const denies = [denyAgainst(random, allows[0], 'c')];
  const [byReference, network] = [random.chance(0.5), random.chance(0.2) ? '10.0.0.0/16' : undefined];
  const [members, topic] = [[random.pick(USERS)], random.pick([undefined, ...TOPICS])];
  const envDefault = random.pick(['none', 'dev', 'its own']);
  const others = newOtherServices(random);

  const stacks = LAYOUTS[layout].map(([name, environment, parts, people]): Stack => {
    const creates = parts.includes('people');
    const rules = [...(parts.includes('allows') ? allows : []), ...(parts.includes('denies') ? denies : [])];
    // Development is often ahead of production.
    if (name === 'dev' && random.chance(0.8)) rules.push(newRule(random, team, 'd', false));
    return structuredClone({
      name,
      environment,
      creates,
      refersTo: byReference ? (creates ? name : people) : undefined,
      rules,
      members: creates ? members : [],
      trusted: creates ? [TRUSTED[0]] : [],
      defaults: { env: { dev: 'dev', 'its own': environment }[envDefault], topic },
      network: parts.includes('allows') ? network : undefined,
      others: creates ? others : undefined,
    });
  });
  const hasOtherStack = !stacks.some(({ creates }) => creates) || random.chance(0.3);
  const otherStacks = hasOtherStack ? { [OTHER_STACKS[0]]: newOtherServices(random) } : {};
  team.versions.push({ change: 'the first deploy', stacks, otherStacks });
  return team;
}
