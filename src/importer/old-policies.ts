// What to do with each old policy once the code is deployed, so that none of them defeats a later revocation.
import { isOwnOutput } from './own-output';
import { leftOut, Plan } from './plan';
import { Remainder } from './principal-import';
import { isManaged } from './selection';
import { isUnsettled, partsOf, reachesDataHub } from './services';
import { commentText, freeName } from './text';
import { pooledWith } from './unwritten-denies';
import { Attachment, Identity, IdentityName } from '../evaluator/identity';
import { Model } from '../evaluator/model';
import { actionsMayMeet, hasOnlyCatalogueActions } from '../evaluator/pattern-overlap';
import { isDeny, Rule, ruleJson } from '../evaluator/rule';
import { MAX_DOCUMENT_BYTES } from '../ram/quotas';
import { groupBy, sortedSet } from '../util/collections';

interface OldPolicy {
  /** Its label, such as `policy/orders` or `AliyunDataHubFullAccess`. */
  readonly policy: string;
  readonly principals: readonly string[];
}

export interface Detach extends OldPolicy {
  /** It loses a Deny, which may still limit an Allow of another old policy. */
  readonly last: boolean;
}

export interface Keep extends OldPolicy {
  readonly reasons: readonly string[];
}

export interface Cut extends Detach, Keep {
  /** The policy without what the code gives, as RAM takes it. */
  readonly document: string;
  /** A name for a new policy with that text, where the old one cannot be edited or others may need more of it. */
  readonly copy?: string;
}

export interface OldPolicies {
  readonly detach: readonly Detach[];
  readonly cut: readonly Cut[];
  readonly keep: readonly Keep[];
}

/** What one principal still needs of one policy. */
interface Need {
  readonly who: Identity;
  readonly attachment: Attachment;
  /** `whole`, `nothing`, or a policy document. */
  readonly text: string;
  readonly reasons: readonly string[];
  readonly losesDeny: boolean;
  readonly bearsOnDataHub: boolean;
}

const isWhole = ({ statement, stays }: Remainder): boolean => stays[0] === statement;

const goesBeyondCatalogue = (rule: Rule): boolean => reachesDataHub(rule) && !hasOnlyCatalogueActions(rule);

/**
 * The code denies only today's operations. That is enough, unless an old Allow with a pattern stays. For example, an
 * administrator would gain a later DeleteGroup if a Deny of `dhs:Delete*` were detached.
 */
function withNeededDenies(
  model: Model,
  all: ReadonlyMap<Identity, readonly Remainder[]>,
): Map<Identity, Remainder[]> {
  const wideAllows = new Map(
    [...all].map(([who, remainders]) => [
      who,
      remainders.flatMap(({ stays }) => stays).filter((rule) => !isDeny(rule) && goesBeyondCatalogue(rule)),
    ]),
  );
  const kept = (who: Identity, remainder: Remainder): Remainder => {
    const { statement } = remainder;
    if (!isDeny(statement) || isWhole(remainder)) return remainder;
    const patterns = partsOf(statement).dataHub.filter(goesBeyondCatalogue);
    const isLimited = (other: Identity): boolean =>
      wideAllows.get(other)!.some((allow) => patterns.some((deny) => actionsMayMeet(deny, allow)));
    const limited = patterns.length > 0 && [...pooledWith(model, who)].find(isLimited);
    if (!limited) return remainder;
    const reason = `beyond the catalogue, its Deny limits a policy that ${model.label(limited)} keeps`;
    return { ...remainder, stays: [statement], reasons: [reason] };
  };
  return new Map([...all].map(([who, remainders]) => [who, remainders.map((one) => kept(who, one))]));
}

function documentOf(remainders: readonly Remainder[]): string {
  return JSON.stringify({ Version: '1', Statement: remainders.flatMap(({ stays }) => stays).map(ruleJson) });
}

/** Why we can give no text for what stays of one policy. */
function whyNotCut(remainders: readonly Remainder[]): string | undefined {
  if (remainders.every(isWhole)) return undefined;
  if (remainders.some(({ statement }) => isUnsettled(statement))) {
    return 'the input does not settle all of its text, so cut out what the code gives by hand, or import an export';
  }
  return Buffer.byteLength(commentText(documentOf(remainders))) > MAX_DOCUMENT_BYTES
    ? `it still allows what the code gives, since the rest would take more than RAM's ${MAX_DOCUMENT_BYTES} ` +
        'bytes. Split it into smaller policies, and export and import again'
    : undefined;
}

/**
 * A policy that cannot be cut stays whole. Its Allows may then need more Denies to stay, which can make another text
 * too long. So this goes on until every text can be used.
 */
function whatStays(
  model: Model,
  given: ReadonlyMap<Identity, readonly Remainder[]>,
): Map<Identity, Remainder[]> {
  const all = withNeededDenies(model, given);
  let isSettled = true;
  for (const [who, remainders] of all) {
    const policies = [...groupBy(remainders, ({ attachment }) => attachment).values()].map((own) => {
      const reason = isOwnOutput(own[0].attachment) ? undefined : whyNotCut(own);
      if (!reason) return own;
      isSettled = false;
      return own.map((one) => ({ ...one, stays: [one.statement], reasons: [...one.reasons, reason] }));
    });
    all.set(who, policies.flat());
  }
  return isSettled ? all : whatStays(model, all);
}

function needOf(who: Identity, attachment: Attachment, remainders: readonly Remainder[]): Need {
  const isEmpty = remainders.every(({ stays }) => stays.length === 0);
  return {
    who,
    attachment,
    text: remainders.every(isWhole) ? 'whole' : isEmpty ? 'nothing' : documentOf(remainders),
    reasons: remainders.flatMap((one) => one.reasons),
    losesDeny: remainders.some((one) => isDeny(one.statement) && !isWhole(one)),
    bearsOnDataHub: remainders.some((one) => reachesDataHub(one.statement) || !isWhole(one)),
  };
}

/** For each old policy that the user has to deal with, what each of its holders still needs of it. */
function needsByPolicy(model: Model, plan: Plan): Need[][] {
  const outside = (who: Identity): string =>
    isManaged(who) ? 'Alibaba Cloud manages the role, and nobody may change it' : 'outside this import';
  const all = new Map(
    model.identities.map((who) => [who, (plan.get(who) ?? leftOut(who, outside(who))).remainders]),
  );
  const needs = [...whatStays(model, all)].flatMap(([who, remainders]) =>
    [...groupBy(remainders, ({ attachment }) => attachment)]
      .filter(([attachment]) => !isOwnOutput(attachment))
      .map(([attachment, own]) => needOf(who, attachment, own)),
  );
  const keyOf = ({ who, attachment }: Need): string =>
    `${attachment.name} ${attachment.system} ${who.account}`;
  const isListed = (need: Need): boolean =>
    need.bearsOnDataHub && (plan.has(need.who) || isManaged(need.who));
  const byPolicy = groupBy(needs, keyOf);
  return sortedSet(needs.filter(isListed).map(keyOf)).map((key) => byPolicy.get(key)!);
}

/** `holders` are those of a bare policy. */
export function oldPoliciesOf(model: Model, plan: Plan, holders?: readonly IdentityName[]): OldPolicies {
  const detach: Detach[] = [];
  const cut: Cut[] = [];
  const keep: Keep[] = [];
  const labelsOf = ({ who, attachment: { resourceGroup } }: Need): string[] =>
    holders?.map((one) => model.label(one)) ?? [
      model.label(who) + (resourceGroup === undefined ? '' : ` within ${resourceGroup}`),
    ];
  const policyOf = (same: Need[]): OldPolicy => ({
    policy: same[0].attachment.name,
    principals: same.flatMap(labelsOf),
  });
  const reasonsOf = (same: Need[]): string[] => [...new Set(same.flatMap(({ reasons }) => reasons))];
  const takenNames = new Set(model.policies.flatMap(({ name }) => name ?? []));
  const copyName = ({ name, policy }: Attachment): string =>
    freeName(takenNames, `${(policy?.name ?? name).replace(/[^A-Za-z0-9]+/g, '-').slice(0, 100)}-rest`);

  for (const needs of needsByPolicy(model, plan)) {
    const [{ who, attachment }] = needs;
    const byText = groupBy(needs, ({ text }) => text);
    // A policy has one text for all who hold it. So it is edited only if all that still need it need the same.
    // Only an export shows all who hold it.
    const texts = [...byText.keys()].filter((text) => text !== 'nothing');
    const isEditable = texts.length === 1 && !attachment.system && model.showsAllOf(who.account);
    for (const [text, same] of byText) {
      const last = same.some(({ losesDeny }) => losesDeny);
      if (text === 'nothing') {
        detach.push({ ...policyOf(same), last });
      } else if (text !== 'whole') {
        const copy = isEditable ? undefined : copyName(attachment);
        cut.push({ ...policyOf(same), last, reasons: reasonsOf(same), document: text, copy });
      } else {
        for (const alike of groupBy(same, (need) => reasonsOf([need]).join()).values()) {
          const reasons = reasonsOf(alike);
          if (reasons.length === 0) reasons.push('the code does not give this');
          keep.push({ ...policyOf(alike), reasons });
        }
      }
    }
  }
  const lastAtEnd = (a: Detach, b: Detach): number => Number(a.last) - Number(b.last);
  return { detach: detach.sort(lastAtEnd), cut: cut.sort(lastAtEnd), keep };
}
