// What an answer may depend on. Each kind of doubt is one row of `KINDS`, with its words and its ways out.
// Logic looks at the kind and the subject. Only the code that prints calls `doubtText`.
import { getOrAdd } from '../util/collections';

/** Something that the user can give or do to settle a doubt. */
export type WayOut =
  | { readonly variable: string }
  | { readonly unrelated: string }
  /** The account of each stack, or of each provider. */
  | { readonly account: true }
  /** A saved reply or an export. */
  | { readonly file: true }
  /** A value for this condition key, or for this part of the ARN, in the request. */
  | { readonly conditionKey: string }
  | { readonly arnPart: string }
  | { readonly step: string };

/** There is always at least one. */
export type WaysOut = readonly [WayOut, ...WayOut[]];

const FILE: WayOut = { file: true };
const PLAN: WayOut = { step: 'pass a plan' };
const unrelated = (name: string): WayOut => ({ unrelated: name });
const step = (text: string): WayOut => ({ step: text });

/** `sources` are references, such as `var.env` or `alicloud_vpc.main.id`. */
function waysToKnow(sources: readonly string[]): WaysOut {
  const [first, ...others] = sources.map((source) => /^var\.([\w-]+)/.exec(source)?.[1]);
  return first !== undefined && others.every((name) => name !== undefined)
    ? [{ variable: first }, ...others.map((variable) => ({ variable }))]
    : [step('review a plan or a state that is made after the value exists')];
}

/** A single file may have no name for its stack. */
const inStack = (stack: string, name: string): string => (stack ? `${stack}/${name}` : name);

const unseenChange = (stack: string, name: string): string =>
  `${name}${stack && ` in the stack ${stack}`}, which can change the access while the snapshot stays the same`;

/** A row takes the subject of its doubt. It gives the words, and then the ways out. */
type Row = (...subject: never[]) => readonly [words: string, ...WaysOut];

const KINDS = {
  // What the request leaves open.
  conditionKey: (key: string) => [key, { conditionKey: key }],
  arnPart: (part: string) => [`the ${part}`, { arnPart: part }],

  // What Alibaba Cloud does not document.
  nameCase: () => [
    'whether DataHub lower-cases the names in the ARN that it checks',
    step('write projects and topics in lower case, in policies and in clients'),
  ],
  unknownOperator: (operator: string) => [
    `the operator ${operator}, which RAM does not document`,
    step('use a documented operator'),
  ],
  unreadableValue: (operator: string, value: string, key: string) => [
    `how RAM reads ${operator} "${value}" for ${key}`,
    step('correct the value as lint says'),
  ],
  absentKey: (key: string) => [`how RAM treats a request without ${key}`, { conditionKey: key }],
  severalValues: (operator: string, key: string) => [
    `how RAM reads ${operator} on several values of ${key}`,
    step('put ForAllValues: or ForAnyValue: before the operator'),
  ],

  // What the input does not show.
  atApply: (...sources: string[]) => [`${sources.join(', ')}, known only at apply`, ...waysToKnow(sources)],
  systemPolicy: (name: string) => [`the system policy ${name}, whose text we lack`, FILE, unrelated(name)],
  customPolicy: (name: string) => [
    `the policy ${name}, which this input does not define`,
    FILE,
    unrelated(name),
  ],
  module: (address: string) => [`${address}, which may attach policies`, unrelated(address), PLAN],
  moduleForDataHub: (address: string) => [`${address}, whose inputs name DataHub`, PLAN],
  resourceGroup: (address: string) => [
    `whether the resource group of ${address} has the resource`,
    unrelated(address),
  ],
  earlierTrust: (role: string) => [`the earlier trust of ${role}, which the old input does not show`, FILE],
  faultyTrust: (address: string) => [
    `the trust policy of ${address}, which lint finds faults in`,
    step('correct it as lint says'),
  ],
  severalTexts: (...addresses: string[]) => [
    `which text of ${addresses.join(' and ')} is in force`,
    step('keep the text in one attribute of one resource, without ignore_changes'),
  ],
  derivedPolicyName: (address: string) => [
    `whether ${address} has exactly the name of the policy that it refers to`,
    step('refer to its policy_name, not its id'),
    unrelated(address),
  ],
  sameAccount: (first: string, second: string) => [
    `whether ${first} and ${second} are one account`,
    { account: true },
  ],
  accountOfResource: (address: string) => [
    `which account has ${address}`,
    step('compare the old cdktf.out with the new'),
  ],
  linkOwner: (link: string) => [
    `whether the code or only the export has ${link}`,
    step('give the values of the names in the code'),
    PLAN,
  ],
  onlyInExport: (link: string) => [
    `whether the deploy keeps ${link}, which only the export has`,
    step('put it in the code'),
    step('ask an export that is made after the deploy'),
  ],
  unknownAttribute: (address: string, names: string) => [
    `what ${names} of ${address} does`,
    unrelated(address),
  ],
  hiddenByPlan: (...sources: string[]) => [
    `${sources.join(', ')}, which this plan hides until the apply`,
    step('make and check the snapshot from cdktf.out, which shows more'),
  ],
  undeclaredValue: (stack: string, name: string) => [
    unseenChange(stack, name),
    // A flag would settle this too, but the deploy would not get its value.
    step('if it is no secret, declare its value in that stack with DataHubReview.set(stack, { vars: … })'),
    unrelated(inStack(stack, name)),
  ],
  sensitiveValue: (stack: string, name: string) => [
    unseenChange(stack, name),
    unrelated(inStack(stack, name)),
  ],
  readAtApply: (stack: string, name: string) => [
    unseenChange(stack, name),
    step('put its value in the code'),
    unrelated(inStack(stack, name)),
  ],
  unpinnedModule: (stack: string, name: string) => [
    unseenChange(stack, name),
    step('give it an exact version, or a relative source that CDKTF copies'),
    unrelated(inStack(stack, name)),
  ],
  tooComplex: () => [
    'patterns or conditions too intricate to work through',
    step('use fewer wildcards and condition keys in one policy'),
  ],

  // What an apply may or may not do.
  eviction: (user: string, group: string) => [
    `whether a membership resource removes ${user} from ${group}`,
    step(`list ${user} in that resource`),
  ],
  keptTrust: (address: string) => [
    `whether the provider keeps earlier trust in ${address}`,
    step('set both services and ram_users'),
  ],
  leftoverMember: (user: string, group: string) => [
    `whether the member ${user} of ${group} stays in RAM`,
    step('list it in the code'),
    step('diff the old code with the new'),
  ],
  leftoverAttachment: (address: string) => [
    `whether the attachment ${address} stays in RAM`,
    step('put its Deny in the code'),
    step('if other code made it, diff that code with the new'),
  ],
  leftoverStack: (stack: string) => [
    `whether the stack ${stack} stays in RAM`,
    step('first remove its resources in a change of their own'),
  ],
  reusedName: (from: string, to: string) => [
    `which user has it, as ${from} is renamed to ${to} while another user takes the old name`,
    step('add a moved block, or rename in a change of its own'),
  ],
  destroyed: (address: string) => [
    `whether RAM keeps what is attached when Terraform destroys ${address}`,
    step('replace or remove its attachments in the same plan'),
  ],
  createAndDelete: (address: string) => [
    `whether Terraform creates ${address} after it deletes the same thing`,
    step('add a moved block'),
  ],

  // What a principal may gain from outside the input. These words follow "may gain".
  widerPolicy: (address: string) => [
    'more through the change of this policy, which something outside this input may attach',
    FILE,
    unrelated(address),
  ],
  liftedDeny: (policy: string, statement: string, resources: string) => [
    `what a policy outside this input allows on ${resources}, since the Deny in ${statement} no longer blocks it`,
    FILE,
    unrelated(policy),
  ],
  unseenGroup: (change: GroupChange, group: string) => [
    `${throughGroup(change, group)}, since this input does not make the group, and may not show its policies`,
    FILE,
    unrelated(group),
  ],
  groupBesideModule: (change: GroupChange, group: string, module: string) => [
    `${throughGroup(change, group)}, since ${module} may attach policies to it`,
    unrelated(module),
    PLAN,
  ],

  // Changes through which anyone may gain. These words follow "since".
  unreadChange: (address: string, problem: string, change: 'is new' | 'has changed' | 'is gone') => [
    `${address} ${problem}, and it ${change}`,
    unrelated(address.replace(/\[.*\]$/s, '')),
  ],
  changeForDataHub: (address: string, change: string) => [
    `${address} names DataHub in inputs that we do not follow, and it ${change}`,
    step('review it yourself, or pass a whole plan. No declaration sets it aside'),
  ],
  newCredentials: (old: string, next: string) => [
    `the provider changes from ${old} to ${next}; if that is another account, all access is new there`,
    unrelated(PROVIDER),
  ],
  newAccount: (old: string, next: string) => [
    `the account changes from ${old} to ${next}`,
    unrelated(PROVIDER),
  ],
  newDeclaredAccount: (stack: string, old: string, next: string) => [
    `the declared account of the stack ${stack} changes from ${old} to ${next}, where all its access may be new`,
    step(`review all of it with report --stack ${stack}`),
  ],
  newOwner: (stack: string, owner: string) => [
    `the stack ${stack} now takes its principals from the stack ${owner}, which may be in another account`,
    step(`review all of it with report --stack ${stack}`),
    { account: true },
  ],
  newDeclaredValue: (stack: string, variable: string) => [
    `the value of ${variable} that the code gives a deploy changes in the stack ${stack}`,
    step('compare the snapshots of the two sides'),
    step(`if deploys had the new value already, give --var ${stack}:${variable}=VALUE`),
  ],
  changedUnrelatedModule: (stack: string, name: string) => [
    `${name} is declared unrelated in the stack ${stack}, but its source or its RAM resources change`,
    PLAN,
    step(`if it is still unrelated, give --unrelated ${name}`),
  ],
  pooledState: () => [
    'a state does not tell accounts apart, so principals of one name are pooled',
    step('pass the plan alone'),
    step('choose the stack of the state with --stack'),
  ],
} satisfies Record<string, Row>;

/** The name by which a user declares that other credentials reach the same account. */
export const PROVIDER = 'provider.alicloud';

export type GroupChange = 'joins' | 'leaves';

function throughGroup(change: GroupChange, group: string): string {
  return change === 'joins' ? `all that ${group} has` : `what a Deny of ${group} blocked`;
}

export type DoubtKind = keyof typeof KINDS;

/** Equal doubts are one object, so `===` and `Set` work on them. */
export class Doubt {
  public static of<K extends DoubtKind>(kind: K, ...subject: Parameters<(typeof KINDS)[K]>): Doubt {
    return getOrAdd(Doubt.known, JSON.stringify([kind, subject]), () => new Doubt(kind, subject));
  }

  private static readonly known: Map<string, Doubt> = new Map();

  private constructor(
    public readonly kind: DoubtKind,
    public readonly subject: readonly string[],
  ) {}

  public get waysOut(): WaysOut {
    const [, ...ways] = rowOf(this);
    return ways;
  }
}

const rowOf = ({ kind, subject }: Doubt): ReturnType<Row> => (KINDS[kind] as Row)(...(subject as never[]));

export const doubtText = (doubt: Doubt): string => rowOf(doubt)[0];

/** Equal for equal lists. An empty list sorts first. */
export function doubtsKey(doubts: readonly Doubt[]): string {
  return doubts.map(({ kind, subject }) => `${kind} ${subject}`).join();
}

export const NAME_CASE: Doubt = Doubt.of('nameCase');
export const TOO_COMPLEX: Doubt = Doubt.of('tooComplex');
