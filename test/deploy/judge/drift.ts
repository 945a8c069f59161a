// Runs the scheduled drift job of one account: after each deploy, and after each edit in the console.
import { addOutsideAccess, CONSOLE_EDITS, customPoliciesIn, Edit, PastPolicy } from './console';
import { addOtherServicesByHand, LEADING_CONSOLE_EDITS, OTHER_CONSOLE_EDITS } from './console-other-services';
import { Random, random } from './random';
import { Team } from './team';
import { accessIn, Effect, effectOf, gained, requestsMatching } from './truth';
import { ONLY_DATAHUB } from './verdicts';
import { exportAccount } from '../../../src/exporter';
import { SEED } from '../../support/arbitraries';
import { cli, cliJson, file } from '../../support/cli';
import { addAccountReads } from '../server/account-reads';
import { RamServer } from '../server/ram-server';

const KEYS = { ALIBABA_CLOUD_ACCESS_KEY_ID: 'dummy-key', ALIBABA_CLOUD_ACCESS_KEY_SECRET: 'dummy-secret' };

/** One export, checked against the account's two drift files. */
interface Check {
  where: string;
  code: number;
  /** Of the check with `--only-datahub`. */
  scopedCode: number;
  marksGain: boolean;
  /** Whether something that the file has as missing is no longer so. */
  findsMissing: boolean;
  /** The files that this check read, by names for people. */
  scopedInputs: Record<string, string>;
}

export interface DeployOutcome extends Check {
  /** What really changed outside the code, for the lines that differ. */
  reasons: string[];
  /** The lines that differ without such a change. */
  unexplained: string[];
}

export interface EditOutcome extends Check {
  edit: string;
  isForOtherServices: boolean;
  effect: Effect;
  /** Whether it only gives back missing access that the code gives. `drift` calls that no gain. */
  onlyRestores: boolean;
}

const EDITS_FOR_DATAHUB = { ...CONSOLE_EDITS, ...LEADING_CONSOLE_EDITS };

/** The paths of the drift file, and of the one that is written with `--only-datahub`. */
interface DriftFiles {
  whole: string;
  scoped: string;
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
  private approved?: Deployed & { files: DriftFiles };
  private latest?: RamServer;
  private latestOfCode?: RamServer;
  private states: string[] = [];

  constructor(
    readonly team: Team,
    readonly account: number,
  ) {}

  /** The first deploy writes the drift file. A later one writes it again only if the check fails. */
  async afterDeploy(version: number, ofCode: RamServer, states: object[]) {
    const whole = copyOf(ofCode);
    addOutsideAccess(whole, this.team, random(SEED, 'outside', this.team.id, this.account));
    addOtherServicesByHand(whole);
    this.past.push(...customPoliciesIn(ofCode));
    [this.latest, this.latestOfCode, this.states] = [whole, ofCode, states.map(file)];
    const [now, exported] = [{ ofCode, whole }, await exportOf(whole)];
    if (!this.approved) {
      this.approved = { ...now, files: await this.write(exported) };
      return;
    }
    const where = `${this.team.id}-${version}, account ${this.account}`;
    const { lines, ...check } = await this.check(where, exported, this.approved.files);
    const reasons = lines.map((line) => reasonFor(line, this.approved!, now));
    this.deploys.push({
      ...check,
      reasons: [...new Set(reasons.flatMap((reason) => reason ?? []))],
      unexplained: lines.filter((_, index) => !reasons[index]),
    });
    if (check.code !== 0 || check.scopedCode !== 0) {
      this.approved = { ...now, files: await this.write(exported) };
    }
  }

  /** Half of the edits are undone. The others are accepted with new files, so that later edits build on them. */
  async editInConsole(forDataHub: number, forOtherServices: number) {
    const choices = random(SEED, 'console', this.team.id, this.account);
    let accepted = { account: this.latest!, files: this.approved!.files, access: accessIn(this.latest!, 0) };
    const ofCode = accessIn(this.latestOfCode!, 0);
    const history: string[] = [];
    for (let [left, others] = [forDataHub + forOtherServices, forOtherServices]; left > 0; left--) {
      const isForOtherServices = choices.chance(others / left);
      if (isForOtherServices) others--;
      const edits = isForOtherServices ? OTHER_CONSOLE_EDITS : EDITS_FOR_DATAHUB;
      const { edit, account } = this.anyEdit(choices, edits, accepted.account);
      const [access, exported] = [accessIn(account, 0), await exportOf(account)];
      const where = `${this.team.id}, account ${this.account}: ${[...history, edit].join(', then ')}`;
      const check = await this.check(where, exported, accepted.files);
      const effect = effectOf(accepted.access, access);
      const onlyRestores = check.findsMissing && gained([...accepted.access, ...ofCode], access).length === 0;
      this.edits.push({ ...check, edit, isForOtherServices, effect, onlyRestores });
      if (choices.chance(0.5)) continue;
      accepted = { account, access, files: await this.write(exported) };
      history.push(edit);
    }
  }

  /** A copy of the account after one of the edits that apply to it. */
  private anyEdit(choices: Random, edits: Record<string, Edit>, before: RamServer) {
    for (;;) {
      const [edit, account] = [choices.pick(Object.keys(edits)), copyOf(before)];
      const name = `edit-${this.edits.length}`;
      if (edits[edit]({ random: choices, account, past: this.past, name })) return { edit, account };
    }
  }

  private async check(
    where: string,
    exported: string,
    files: DriftFiles,
  ): Promise<Check & { lines: string[] }> {
    const { code, added, removed } = await cliJson('drift', exported, ...this.states, '--check', files.whole);
    const scoped = await cliJson('drift', exported, ...this.states, ONLY_DATAHUB, '--check', files.scoped);
    const states = Object.fromEntries(this.states.map((path, index) => [`state-${index}.json`, path]));
    return {
      where,
      code,
      lines: [...added, ...removed],
      scopedCode: scoped.code,
      marksGain: scoped.gains.length > 0,
      findsMissing: scoped.removed.some((line) => line.startsWith('missing ')),
      scopedInputs: { 'export.json': exported, 'drift.txt': files.scoped, ...states },
    };
  }

  private async write(exported: string): Promise<DriftFiles> {
    const written = async (...flags: string[]) =>
      file((await cli(['drift', exported, ...this.states, ...flags])).out);
    return { whole: await written(), scoped: await written(ONLY_DATAHUB) };
  }
}

export function driftTable(jobs: DriftJob[]) {
  const deploys = jobs.flatMap((job) => job.deploys);
  const edits = jobs.flatMap((job) => job.edits).filter(({ isForOtherServices }) => !isForOtherServices);
  const row = (title: string, ...cells: unknown[]) =>
    title.padEnd(56) + cells.map((cell) => String(cell).padStart(16)).join('');
  const reasons = deploys.flatMap((one) => one.reasons);
  const editRow = (title: string, some: EditOutcome[]) =>
    row(
      title,
      ...[true, false].flatMap((changes) => {
        const alike = some.filter(({ effect }) => (effect !== 'none') === changes);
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
    editRow('console edits for DataHub', edits),
    ...Object.keys(EDITS_FOR_DATAHUB).map((name) =>
      editRow(
        `  ${name}`,
        edits.filter(({ edit }) => edit === name),
      ),
    ),
  ].join('\n');
}
