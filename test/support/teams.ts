// Random apps of two or three stacks with equal provider settings. The app does not say where a stack is deployed,
// so a test chooses each stack's account and values after it has the verdict.
import { App, TerraformVariable } from 'cdktf';
import fc from 'fast-check';
import { addItem, item } from './apps';
import { combinations } from './reference';
import { scratch } from './scratch';
import { newStack, ownResource } from './stacks';
import { DataHubReview } from '../../src';

export const ACCOUNTS = ['111', '222', '333'];
const TOPIC_VALUES = ['a', 'c'];

const stackSettings = fc.record({
  creates: fc.constantFrom(
    [],
    [],
    [],
    ['user/alice'],
    ['group/staff'],
    ['user/alice', 'user/bob', 'group/staff'],
  ),
  account: fc.constantFrom(undefined, undefined, undefined, 'dev', 'prod'),
  topic: fc.constantFrom(undefined, ...TOPIC_VALUES),
});

/** Each stack has a variable of its own for a topic. Principals have fixed names, so that a stack can create them. */
const itemIn = (stacks: number) =>
  fc
    .tuple(
      item.filter((one) => one.kind !== 'trust' && !/\$(user|otherUser|group)/.test(JSON.stringify(one))),
      fc.nat(stacks - 1),
      fc.constantFrom(false, false, false, true),
    )
    .map(([one, stack, byReference]) => ({ ...one, account: undefined, stack, byReference }));

/** Stacks from one class have the same items, so most items stand in more than one stack. */
export const teams = fc.integer({ min: 2, max: 3 }).chain((count) =>
  fc
    .record({
      stacks: fc.array(stackSettings, { minLength: count, maxLength: count }),
      shared: fc.array(itemIn(count), { minLength: 1, maxLength: 3 }),
      own: fc.array(itemIn(count), { maxLength: 3 }),
      // One stack often denies what all of them allow.
      denying: fc.subarray([count - 1]),
    })
    .map(({ stacks, shared, own, denying }) => ({
      stacks,
      items: [
        ...own,
        ...denying.flatMap((stack) =>
          shared.filter(({ kind }) => kind === 'allow').map((one) => ({ ...one, kind: 'deny', stack })),
        ),
        ...stacks.flatMap((_, stack) => shared.map((one) => ({ ...one, stack }))),
      ],
    })),
);

/** A team before and after one edit, or its undoing. */
export const teamEdits = fc
  .tuple(teams, fc.nat(), fc.constantFrom('item', 'item', 'item', 'move', 'declarations'), fc.boolean())
  .map(([team, pick, edit, isUndone]) => {
    const chosen = team.items[pick % team.items.length];
    const rest = team.items.filter((one) => one !== chosen);
    const moved = { ...chosen, stack: (chosen.stack + 1) % team.stacks.length };
    const edited = {
      stacks: team.stacks.map((one) =>
        edit === 'declarations' ? { ...one, account: undefined, topic: undefined } : one,
      ),
      items: edit === 'move' ? [...rest, moved] : rest,
    };
    return isUndone ? [edited, team] : [team, edited];
  });

/** The stack from which an item takes a principal. It is never a later one, because stacks cannot form a circle. */
function ownerOf({ stacks }, one, principal) {
  const owner = stacks.findLastIndex(
    ({ creates }, index) => index <= one.stack && creates.includes(principal),
  );
  return one.byReference && owner >= 0 ? owner : undefined;
}

export function outdirOfTeam(team) {
  const app = new App({ outdir: scratch() });
  const built = team.stacks.map(({ creates, account, topic }, index) => {
    const stack = newStack(`s${index}`, app);
    const variable = new TerraformVariable(stack, 'topic', { type: 'string' });
    DataHubReview.set(stack, { account, vars: topic && { topic } });
    const names = creates.map((principal) => {
      const [kind, name] = principal.split('/');
      return [
        principal,
        ownResource(stack, `alicloud_ram_${kind}`, name, { name }).getStringAttribute('name'),
      ];
    });
    return { stack, variable, names: Object.fromEntries(names) };
  });
  team.items.forEach((one, index) => {
    const { stack, variable } = built[one.stack];
    addItem(stack, one, index, (text, kind) => {
      const owner = ownerOf(team, one, `${kind}/${text}`);
      return owner === undefined
        ? text.replace('$topic', () => variable.stringValue)
        : built[owner].names[`${kind}/${text}`];
    });
  });
  app.synth();
  return app.outdir;
}

/** Whether the team can be deployed so, and has declared the truth. */
function fits(team, { accounts, topics }) {
  const pairs = combinations({ a: [...team.stacks.keys()], b: [...team.stacks.keys()] });
  const pairsFit = pairs.every(({ a, b }) => {
    const [first, second, together] = [team.stacks[a], team.stacks[b], accounts[a] === accounts[b]];
    if (a !== b && together && first.creates.some((one) => second.creates.includes(one))) return false;
    return !first.account || !second.account || together === (first.account === second.account);
  });
  const referencesFit = team.items.every((one) =>
    [one.principal, `user/${one.user}`, `group/${one.group}`].every(
      (principal) => accounts[ownerOf(team, one, principal) ?? one.stack] === accounts[one.stack],
    ),
  );
  return (
    pairsFit && referencesFit && team.stacks.every(({ topic }, index) => !topic || topic === topics[index])
  );
}

/** Every way to deploy all of these sides. A stack keeps its account and its value through a change. */
export function deploymentsOf(...sides) {
  const usesTopic = (stack) =>
    sides.some(({ items }) => items.some((one) => one.stack === stack && one.topic?.includes('$')));
  const each = (choices) =>
    combinations(Object.fromEntries(sides[0].stacks.map((_, index) => [index, choices(index)])));
  const declared = (index) => sides.map(({ stacks }) => stacks[index].topic).find(Boolean);
  return combinations({
    accounts: each((index) => ACCOUNTS.slice(0, index + 1)),
    topics: each((index) => (usesTopic(index) ? TOPIC_VALUES : [declared(index) ?? 'a'])),
  }).filter((deployment) => sides.every((side) => fits(side, deployment)));
}

/** The items as the accounts hold them, for the reference evaluator. */
export const deployed = ({ items }, { accounts, topics }) =>
  items.map((one) => ({
    ...one,
    account: accounts[one.stack],
    topic: one.topic?.replace('$topic', topics[one.stack]),
  }));
