// Runs the scheduled drift job of one account: after each deploy, and after each edit in the console.
import { addOutsideAccess, CONSOLE_EDITS, customPoliciesIn, PastPolicy } from './console';
import { random } from './random';
import { Team } from './team';
import { accessIn, gained, requestsMatching } from './truth';
import { exportAccount } from '../../../src/exporter';
import { SEED } from '../../support/arbitraries';
import { cli, cliJson, file } from '../../support/cli';
import { addAccountReads } from '../server/account-reads';
import { RamServer } from '../server/ram-server';

const KEYS = { ALIBABA_CLOUD_ACCESS_KEY_ID: 'dummy-key', ALIBABA_CLOUD_ACCESS_KEY_SECRET: 'dummy-secret' };

export interface DeployOutcome {
  where: string;
  code: number;
  /** What really changed outside the code, for the lines that differ. */
  reasons: string[];
  /** The lines that differ without such a change. */
  unexplained: string[];
}

export interface EditOutcome {
  where: string;
  edit: string;
  changesAccess: boolean;
  code: number;
}

async function exportOf(account: RamServer) {
  addAccountReads(account);
  const endpoint = `http://${await account.start()}`;
  try {
    const machine = { env: KEYS, home: '', readText: () => undefined };
    return file((await exportAccount(machine, { endpoint })).file);
  } finally {
    account.stop();
  }
}

function copyOf({ principals, policies }: RamServer) {
  const copy = new RamServer(0, [], principals.accountId);
  for (const [key, one] of structuredClone([...principals])) copy.principals.set(key, one);
  for (const [name, one] of structuredClone([...policies])) copy.policies.set(name, one);
  return copy;
}

/** One account as the code alone makes it, and with what stays outside the code. */
interface Deployed {
  ofCode: RamServer;
  whole: RamServer;
}

/** The requests that a principal's own policies allow, or deny, and its policies from the code do not. */
function beyondCode({ ofCode, whole }: Deployed, key: string, effect: string) {
  const given = new Set(requestsMatching(ofCode, key, effect));
  return requestsMatching(whole, key, effect).filter((one) => !given.has(one));
}

/** Why a line may differ between two deploys, by the reference evaluator. */
function reasonFor(line: string, before: Deployed, after: Deployed): string | undefined {
  const [, subject, fact] = /^extra (\S+) (.*)$/.exec(line) ?? [];
  if (!subject) return undefined;
  const group = /^is in (\S+)$/.exec(fact)?.[1];
  const key = (group ?? subject).replace(/^./, (letter) => letter.toUpperCase());
  if (group || fact.startsWith('can be assumed')) {
    const has = ({ whole }: Deployed, effect: string) => requestsMatching(whole, key, effect).length > 0;
    const first = ['Allow', 'Deny'].find((effect) => has(after, effect));
    if (!first || has(before, 'Allow') || has(before, 'Deny')) return undefined;
    return `${group ? 'a group with console members' : 'a role made in the console'} gets its first ${first}`;
  }
  const effect = fact.startsWith('is denied') ? 'Deny' : 'Allow';
  const [old, now] = [before, after].map((one) => beyondCode(one, key, effect));
  if (old.some((one) => !now.includes(one))) return `the code takes over a hand-written ${effect}`;
  if (now.length > old.length) return `a hand-written ${effect} keeps what the code drops`;
  return undefined;
}

export class DriftJob {
  readonly deploys: DeployOutcome[] = [];
  readonly edits: EditOutcome[] = [];
  private readonly past: PastPolicy[] = [];
  private approved?: Deployed & { file: string };
  private latest?: RamServer;
  private states: string[] = [];

  constructor(
    readonly team: Team,
    readonly account: number,
  ) {}

  /** The first deploy writes the drift file. A later one writes it again only if the check fails. */
  async afterDeploy(version: number, ofCode: RamServer, states: object[]) {
    const whole = copyOf(ofCode);
    addOutsideAccess(whole, this.team, random(SEED, 'outside', this.team.id, this.account));
    this.past.push(...customPoliciesIn(ofCode));
    [this.latest, this.states] = [whole, states.map(file)];
    const [now, exported] = [{ ofCode, whole }, await exportOf(whole)];
    if (this.approved) {
      const { code, added, removed } = await this.check(exported, this.approved.file);
      const lines: string[] = [...added, ...removed];
      const reasons = lines.map((line) => reasonFor(line, this.approved!, now));
      this.deploys.push({
        where: `${this.team.id}-${version}, account ${this.account}`,
        code,
        reasons: [...new Set(reasons.flatMap((reason) => reason ?? []))],
        unexplained: lines.filter((_, index) => !reasons[index]),
      });
      if (code === 0) return;
    }
    this.approved = { ...now, file: await this.write(exported) };
  }

  /** Half of the edits are undone. The others are accepted with a new file, so that later edits build on them. */
  async editInConsole(count: number) {
    const choices = random(SEED, 'console', this.team.id, this.account);
    let accepted = { account: this.latest!, file: this.approved!.file, access: accessIn(this.latest!, 0) };
    const history: string[] = [];
    while (this.edits.length < count) {
      const [edit, account] = [choices.pick(Object.keys(CONSOLE_EDITS)), copyOf(accepted.account)];
      const name = `edit-${this.edits.length}`;
      if (!CONSOLE_EDITS[edit]({ random: choices, account, past: this.past, name })) continue;
      const [access, exported] = [accessIn(account, 0), await exportOf(account)];
      const { code } = await this.check(exported, accepted.file);
      this.edits.push({
        where: `${this.team.id}, account ${this.account}: ${[...history, edit].join(', then ')}`,
        edit,
        changesAccess: gained(accepted.access, access).length + gained(access, accepted.access).length > 0,
        code,
      });
      if (choices.chance(0.5)) continue;
      accepted = { account, access, file: await this.write(exported) };
      history.push(edit);
    }
  }

  private check(exported: string, approved: string) {
    return cliJson('drift', exported, ...this.states, '--check', approved);
  }

  private async write(exported: string) {
    return file((await cli(['drift', exported, ...this.states])).out);
  }
}

export function driftTable(jobs: DriftJob[]) {
  const [deploys, edits] = [jobs.flatMap((job) => job.deploys), jobs.flatMap((job) => job.edits)];
  const row = (title: string, ...cells: unknown[]) =>
    title.padEnd(56) + cells.map((cell) => String(cell).padStart(16)).join('');
  const reasons = deploys.flatMap((one) => one.reasons);
  const editRow = (title: string, some: EditOutcome[]) =>
    row(
      title,
      ...[true, false].flatMap((changes) => {
        const alike = some.filter(({ changesAccess }) => changesAccess === changes);
        return [alike.length, alike.filter(({ code }) => code === 1).length];
      }),
    );
  return [
    row('accounts', jobs.length),
    row('checks after a later deploy', deploys.length),
    row('  that need a new file', deploys.filter(({ code }) => code !== 0).length),
    ...[...new Set(reasons)]
      .sort()
      .map((reason) => row(`    ${reason}`, reasons.filter((one) => one === reason).length)),
    row('    for no reason', deploys.filter(({ unexplained }) => unexplained.length > 0).length),
    row('', 'change access', 'of them exit 1', 'change nothing', 'of them exit 1'),
    editRow('console edits', edits),
    ...Object.keys(CONSOLE_EDITS).map((name) =>
      editRow(
        `  ${name}`,
        edits.filter(({ edit }) => edit === name),
      ),
    ),
  ].join('\n');
}
