// The counts of a run, and the files that show each failure.
import { cpSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Fault, Judgement } from './judgement';
import { ACCOUNTS } from './placement';

export const isChangeForDataHub = ({ placed, version }: Judgement) =>
  version > 0 && !placed.team.versions[version].isForOtherServices;

export function countsOf(judgements: Judgement[]) {
  const changes = judgements.filter(isChangeForDataHub);
  const harmless = changes.filter(({ effect }) => effect !== 'gain');
  const faults = (kind: Fault['kind']) =>
    judgements.flatMap((one) => one.faults).filter((one) => one.kind === kind).length;
  const share = (command: 'diff' | 'check', code: number) => {
    const { length } = harmless.filter(({ verdicts }) => verdicts.whole[command]!.code === code);
    return `${length} (${Math.round((100 * length) / (harmless.length || 1))}%)`;
  };
  return {
    'changes for DataHub': changes.length,
    'real gains': changes.length - harmless.length,
    '  missed by diff': faults('missed by diff'),
    '  missed by --check': faults('missed by --check'),
    'principals that can': judgements.reduce((sum, { able }) => sum + able, 0),
    '  left out by who-can': faults('left out by who-can'),
    'harmless changes': harmless.length,
    '  doubts of diff': share('diff', 3),
    '  called gains by diff': share('diff', 1),
    'versions refused': faults('refused'),
  };
}

export function tableOf(judgements: Judgement[]) {
  const kinds = [...new Set(judgements.map(({ placed }) => placed.team.declares))].sort();
  const columns = [
    ...kinds.map((kind) => judgements.filter(({ placed }) => placed.team.declares === kind)),
    judgements,
  ].map(countsOf);
  const row = (title: string, cells: unknown[]) =>
    title.padEnd(24) + cells.map((cell) => String(cell).padStart(17)).join('');
  const rows = Object.keys(columns[0]).map((title) =>
    row(
      title,
      columns.map((counts) => counts[title]),
    ),
  );
  return [row('', [...kinds, 'all']), ...rows].join('\n');
}

function caseText({ placed: { team, placement }, version, verdicts: { whole, scoped }, faults }: Judgement) {
  const places = Object.entries(placement).map(
    ([stack, { account, vars }]) =>
      `${stack} went to account ${ACCOUNTS[account].label}, with ${JSON.stringify(vars)}`,
  );
  const commands = {
    diff: whole.diff,
    '--check': whole.check,
    'diff --only-datahub': scoped.diff,
    '--check --only-datahub': scoped.check,
  };
  const answers = Object.entries(commands).flatMap(([name, answer]) =>
    answer ? [`\n${name} exits ${answer.code}:\n${answer.out}${answer.err}`] : [],
  );
  const title = `${team.layout}, ${team.declares}: ${team.versions[version].change}`;
  return [title, ...places, ...faults.map(({ kind, detail }) => `${kind}: ${detail}`), ...answers].join('\n');
}

const folderFor = (name: string) =>
  join(process.env.JUDGE_FAILURES ?? mkdtempSync(join(tmpdir(), 'judge-')), name);

/** Leaves a folder for each run of `drift --only-datahub --check`, with its inputs. It gives their parent. */
export function keepDrift(checks: { where: string; scopedInputs: Record<string, string> }[]) {
  const parent = folderFor('drift');
  for (const [index, { where, scopedInputs }] of checks.entries()) {
    const folder = join(parent, `${index}`);
    mkdirSync(folder, { recursive: true });
    for (const [name, path] of Object.entries(scopedInputs)) cpSync(path, join(folder, name));
    writeFileSync(join(folder, 'case.txt'), `${where}\n`);
  }
  return parent;
}

/** Leaves a folder for each case, with `old` and `new` as `cdktf.out`, and `case.txt`. It gives their parent. */
export function keep(judgements: Judgement[], name: string) {
  const parent = folderFor(name);
  for (const judgement of judgements) {
    const { placed, version } = judgement;
    const folder = join(parent, `${placed.team.id}-${version}`);
    mkdirSync(folder, { recursive: true });
    if (version > 0) cpSync(placed.folders[version - 1], join(folder, 'old'), { recursive: true });
    cpSync(placed.folders[version], join(folder, 'new'), { recursive: true });
    writeFileSync(join(folder, 'case.txt'), caseText(judgement));
  }
  return parent;
}
