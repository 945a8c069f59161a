// Holds the verdicts on one version of a team against what its accounts had before the deploy and after it.
import { PlacedTeam } from './deployment';
import { accountNamed, ACCOUNTS, valuesOf } from './placement';
import { Access, Effect, effectOf, gained } from './truth';
import { ONLY_DATAHUB, QUESTIONS, Verdicts } from './verdicts';

export interface Fault {
  kind: 'missed by diff' | 'missed by --check' | 'left out by who-can' | 'refused';
  detail: string;
}

export interface Judgement {
  placed: PlacedTeam;
  version: number;
  verdicts: Verdicts;
  effect: Effect;
  /** How many principals could do what `who-can` was asked about, summed over the questions. */
  able: number;
  faults: Fault[];
}

const holderOf = ({ principal, account }: Access) => `${principal} in account ${ACCOUNTS[account].label}`;

function describe(access: Access) {
  const { assumedBy, operation, on, ip } = access;
  return `${holderOf(access)}${assumedBy ? `, assumed by ${assumedBy},` : ''} can ${operation} on ${on} from ${ip}`;
}

/**
 * Whether a label of `who-can`, such as `user/etl-${var.env}#13b01b@stack-prod`, stands for who has an access. A label
 * without an account stands for any. A variable stands for the value that a stack of that account was given.
 */
function standsFor(
  label: string,
  { principal, account }: Access,
  { placement, team }: PlacedTeam,
  version: number,
) {
  const [name, where] = label.replace(/#[0-9a-f]+/g, '').split('@');
  const labelled = where?.startsWith('stack-')
    ? placement[where.slice('stack-'.length)]?.account
    : accountNamed(where);
  if (where !== undefined && labelled !== account) return false;
  return team.versions[version].stacks
    .filter((stack) => placement[stack.name].account === account)
    .map((stack) => valuesOf(stack, placement[stack.name]))
    .some((values) => name.replace(/\$\{var\.(\w+)\}/g, (whole, key) => values[key] ?? whole) === principal);
}

export function judge(
  placed: PlacedTeam,
  version: number,
  verdicts: Verdicts,
  before: Access[],
  after: Access[],
) {
  const { whole, scoped, whoCan } = verdicts;
  const [gain] = version > 0 ? gained(before, after) : [];
  const faults: Fault[] = [];
  for (const [{ diff, check }, flag] of [
    [whole, ''],
    [scoped, `, with ${ONLY_DATAHUB}`],
  ] as const) {
    if (gain && diff!.code === 0) faults.push({ kind: 'missed by diff', detail: describe(gain) + flag });
    if (gain && check!.code === 0) faults.push({ kind: 'missed by --check', detail: describe(gain) + flag });
  }
  // The code is true and it deploys. Without this, a command that refused everything would pass.
  const refusal = [...Object.values(whole), ...Object.values(scoped), ...whoCan].find(
    (answer) => answer?.code === 2,
  );
  if (refusal) faults.push({ kind: 'refused', detail: refusal.err });

  let able = 0;
  for (const [index, { operation, topic }] of QUESTIONS.entries()) {
    if (whoCan[index].code === 2) continue;
    const labels: string[] = JSON.parse(whoCan[index].out).principals.map(({ principal }) => principal);
    const asked = after.filter((one) => one.operation === operation && one.on === topic && !one.assumedBy);
    for (const access of new Map(asked.map((one) => [holderOf(one), one])).values()) {
      able++;
      if (labels.some((label) => standsFor(label, access, placed, version))) continue;
      faults.push({
        kind: 'left out by who-can',
        detail: `${describe(access)}; it lists [${labels.join(', ')}]`,
      });
    }
  }
  return { placed, version, verdicts, effect: effectOf(before, after), able, faults } satisfies Judgement;
}
