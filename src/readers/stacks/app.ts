// Reads `cdktf.out`, or the `cdk.tf.json` of one stack.
import { Configs } from './declarations';
import { StackConfigs } from './stack-configs';
import { DocumentParser } from '../../evaluator/policy';
import { onlyDataHub } from '../../evaluator/scope';
import { groupsOf } from '../accounts/joins';
import { stacksLeftOut } from '../accounts/left-out';
import { placed } from '../accounts/place';
import { Site } from '../accounts/site';
import { Facts } from '../facts';
import { assemble } from '../models/assemble';
import { ReadOptions } from '../read-options';
import { terraformFacts } from '../resources/resource-facts';

/** The stacks that have something in the scope of `--only-datahub`. */
function stacksInScope(app: Facts): readonly string[] {
  if (groupsOf(app).contradictions.length > 0) return app.stacks;
  const [facts] = placed([app], {});
  const model = onlyDataHub(assemble(facts));
  const attachments = model.identities.flatMap((one) => one.attachments).filter((one) => !one.isOutOfScope);
  const policies = [
    ...attachments.flatMap(({ policy, otherTexts = [] }) => [policy ?? [], ...otherTexts].flat()),
    ...[...model.unattachedPolicies, ...model.policies.filter(({ adopted }) => adopted)].filter(
      ({ rules }) => rules.length > 0,
    ),
  ];
  const parts = [...attachments, ...model.identities.flatMap(({ groups }) => groups), ...model.input.unread];
  const addresses = [
    ...parts.map(({ address }) => address),
    ...policies.map(({ label }) => label),
    ...facts.trusts.filter(({ role }) => model.find(role)?.trust).map(({ label }) => label),
  ];
  return app.stacks.filter((stack) => addresses.some((address) => address?.startsWith(`${stack}/`)));
}

export function appFacts(stacks: Configs, options: ReadOptions, parse: DocumentParser): Facts {
  const read = (how: ReadOptions): Facts => terraformFacts(new StackConfigs(stacks, how).read(), parse);
  const facts = read(options);
  const { side, otherSide, unrelated = [], skipsUnrelatedStacks } = options;
  const isWhole = facts.stacks.length === stacks.size;
  if (isWhole && (!skipsUnrelatedStacks || side || stacks.size === 1)) return facts;

  const whole = isWhole ? facts : read({ side, otherSide });
  const app = { ...whole, unrelated: [...whole.unrelated, ...unrelated] };
  const relevant = skipsUnrelatedStacks ? stacksInScope(app) : app.stacks;
  if (!isWhole) return { ...facts, unread: [...facts.unread, ...stacksLeftOut(app, facts.stacks, relevant)] };

  // Any other stack would count as one more possible account, and so give every principal a longer name.
  const groups = groupsOf(app);
  const isNeeded = ({ key, declared }: Site): boolean =>
    declared !== undefined || groups.of(key).sites.some(({ stack }) => relevant.includes(stack));
  const needed = app.stacks.filter((stack) =>
    app.sites.some((site) => site.stack === stack && isNeeded(site)),
  );
  if (needed.length === stacks.size) return facts;
  const { hiddenByDeclarations } = facts;
  return { ...read({ ...options, stacks: needed }), unrelated: facts.unrelated, hiddenByDeclarations };
}
