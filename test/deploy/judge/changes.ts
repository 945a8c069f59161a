// The pull requests of a team. Nothing here knows whether one is a gain: the deployed accounts say that.
import { LEADING_EDITS, OTHER_EDITS, staffNearDataHub } from './other-services';
import { Random } from './random';
import { denyAgainst, isDeny, newRule, Rule, Stack, Team, TOPICS, TRUSTED, USERS, Version } from './team';

interface Editing {
  random: Random;
  team: Team;
  stack: Stack;
  /** Another stack of the app, if there is one. */
  other?: Stack;
  /** An id that no rule has yet. */
  id: string;
}

/** Changes the stacks in place. It gives something false if it does not apply to them. */
type Edit = (editing: Editing) => unknown;

const isAllow = (rule: Rule) => !isDeny(rule);
const hasTopics = (rule: Rule) => !['project', 'system policy'].includes(rule.kind);
const meaningOf = (rule: Rule) => JSON.stringify({ ...rule, id: '' });
const remove = <T>(list: T[], item: T) => list.splice(list.indexOf(item), 1);
const add = <T>(list: T[], item: T) => !list.includes(item) && list.push(item);

function onRule(fits: (rule: Rule) => boolean, edit: (rule: Rule, editing: Editing) => unknown): Edit {
  return (editing) => {
    const rule = editing.random.pick(editing.stack.rules.filter(fits));
    return rule && edit(rule, editing);
  };
}

const removeRule = (rule: Rule, { stack }: Editing) => remove(stack.rules, rule);
const moveRule = (rule: Rule, { stack, other, id }: Editing) =>
  other && remove(stack.rules, rule) && other.rules.push({ ...rule, id });

/** Each edit, after how often it is tried. */
const EDITS: Record<string, [number, Edit]> = {
  'add a grant': [2, ({ random, team, stack, id }) => stack.rules.push(newRule(random, team, id, false))],
  'copy a grant of another stack': [
    8,
    ({ random, stack, other, id }) => {
      const known = stack.rules.map(meaningOf);
      const rule = random.pick(
        other?.rules.filter((one) => isAllow(one) && !known.includes(meaningOf(one))) ?? [],
      );
      return rule && stack.rules.push({ ...structuredClone(rule), id });
    },
  ],
  'add a topic to a grant': [
    2,
    onRule(
      (rule) => isAllow(rule) && hasTopics(rule),
      (rule, { random }) => add(rule.topics, random.pick(TOPICS)),
    ),
  ],
  'remove a Deny': [6, onRule(isDeny, removeRule)],
  'point a Deny at another topic': [
    1,
    onRule(isDeny, (rule, { random }) => (rule.topics = [random.pick(TOPICS)])),
  ],
  'add or remove a condition': [
    2,
    onRule(
      (rule) => rule.kind !== 'system policy',
      (rule) => Object.assign(rule, { office: !rule.office }),
    ),
  ],
  'move a grant to another stack': [2, onRule(isAllow, moveRule)],
  'move a Deny to another stack': [2, onRule(isDeny, moveRule)],
  'add a member': [
    2,
    ({ random, team, stack }) =>
      (stack.creates || team.membership === 'each') && add(stack.members, random.pick(USERS)),
  ],
  'remove a member': [2, ({ stack }) => stack.members.shift()],
  'trust another': [2, ({ random, stack }) => stack.creates && add(stack.trusted, random.pick(TRUSTED))],
  'trust one less': [2, ({ stack }) => stack.trusted.length > 1 && stack.trusted.shift()],
  'change a default': [
    2,
    ({ random, team, stack: { defaults } }) =>
      team.usesVariables && defaults.topic && (defaults.topic = random.pick(TOPICS)),
  ],
  'remove a grant': [2, onRule(isAllow, removeRule)],
  'add a Deny': [
    2,
    onRule(isAllow, (rule, { random, stack, id }) => stack.rules.push(denyAgainst(random, rule, id))),
  ],
  'rename a grant': [1, onRule(isAllow, (rule, { id }) => (rule.id = id))],
  'change a module': [
    4,
    ({ stack }) => stack.network && (stack.network = stack.network.replace('.0.', '.1.')),
  ],
};

const WEIGHTED = Object.entries(EDITS).flatMap(([name, [weight]]) => Array<string>(weight).fill(name));

/** Adds a version to the team: an edit of one stack, or of the class that it shares with others. */
function addChangeOfAccess(random: Random, team: Team) {
  const { stacks: before, otherStacks } = team.versions.at(-1)!;
  for (;;) {
    const stacks = structuredClone(before);
    const [name, stack] = [random.pick(WEIGHTED), random.pick(stacks)];
    const twin = stacks.find((one) => one.creates === stack.creates && one.environment !== stack.environment);
    const other = twin && random.chance(0.7) ? twin : random.pick(stacks.filter((one) => one !== stack));
    const wasSame = twin && JSON.stringify(twin.rules) === JSON.stringify(stack.rules);
    const applied = EDITS[name][1]({ random, team, stack, other, id: `v${team.versions.length}` });
    if (!applied || JSON.stringify(stacks) === JSON.stringify(before)) continue;

    const inClass = wasSame && !name.includes('another stack') && random.chance(0.4);
    if (inClass) {
      const { rules, members, trusted, network } = structuredClone(stack);
      Object.assign(twin, { rules, members, trusted, network });
    }
    const change = `${name}, in ${stack.name}${inClass ? ` and ${twin.name}` : ''}`;
    team.versions.push({ change, stacks, otherStacks });
    return;
  }
}

type Code = Pick<Version, 'stacks' | 'otherStacks'>;

/** Each stack that has code for other services, by its name. */
const othersIn = ({ stacks, otherStacks }: Code) => [
  ...stacks.flatMap(({ name, others }) => (others ? [[name, others] as const] : [])),
  ...Object.entries(otherStacks),
];

/** Adds a version to the team: one of these edits of its code for other services. */
function addChangeBeside(random: Random, team: Team, edits: typeof OTHER_EDITS) {
  const { stacks, otherStacks } = team.versions.at(-1)!;
  for (;;) {
    const next = structuredClone({ stacks, otherStacks });
    const [where, others] = random.pick(othersIn(next));
    const takesAnalysts = team.membership === 'each' && !(where in otherStacks);
    const name = random.pick(Object.keys(edits));
    edits[name]({
      random,
      others,
      otherStacks: next.otherStacks,
      takesAnalysts,
      id: `v${team.versions.length}`,
    });
    if (JSON.stringify(next) === JSON.stringify({ stacks, otherStacks })) continue;
    // To hire or dismiss somebody who is meant to reach DataHub is no work on other services.
    const [old, now] = [{ stacks, otherStacks }, next].map((code) =>
      othersIn(code)
        .flatMap(([, one]) => staffNearDataHub(one))
        .join(),
    );
    const isForOtherServices = edits === OTHER_EDITS && old === now;
    team.versions.push({ change: `${name}, in ${where}`, isForOtherServices, ...next });
    return;
  }
}

/** Adds versions to the team, with the two kinds of change in a random order. */
export function addChanges(random: Random, team: Team, forDataHub: number, forOtherServices: number) {
  for (let [left, others] = [forDataHub + forOtherServices, forOtherServices]; left > 0; left--) {
    if (random.chance(others / left)) {
      others--;
      addChangeBeside(random, team, OTHER_EDITS);
    } else if (random.chance(0.15)) {
      addChangeBeside(random, team, LEADING_EDITS);
    } else {
      addChangeOfAccess(random, team);
    }
  }
}
