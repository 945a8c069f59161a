// Runs the compiled command on a folder of inputs, and compares its answers with the folder's `cases.json`.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

interface Case {
  readonly kind: string;
  /** The arguments, with a space between them. Paths start from the folder. */
  readonly args: string;
  /** A command that runs first. In `args`, the word `APPROVED` is a file with its standard output. */
  readonly approve?: string;
  /** The exit codes that are right. */
  readonly exit: readonly number[];
  /** Regular expressions, for standard output and standard error together. */
  readonly prints?: string;
  readonly lacks?: string;
  readonly why: string;
}

const BIN = join(__dirname, '../lib/cli/bin.js');

/** What is wrong with the answer, and the output that shows it. */
function judge(one: Case, folder: string, approvedFile: string): { faults: string[]; output: string } {
  const run = (line: string): { status: number | null; stdout: string; stderr: string } => {
    const args = line.split(' ').map((word) => (word === 'APPROVED' ? approvedFile : word));
    return spawnSync(process.execPath, [BIN, ...args], { cwd: folder, encoding: 'utf8' });
  };
  if (one.approve !== undefined) {
    const { status, stdout, stderr } = run(one.approve);
    // Otherwise a case that expects exit 2 would pass because its file is empty.
    if (status === 2 || stdout === '') return { faults: [`"${one.approve}" gave no answer`], output: stderr };
    writeFileSync(approvedFile, stdout);
  }
  const { status, stdout, stderr } = run(one.args);
  const output = stdout + stderr;
  const faults: string[] = [];
  if (status === null || !one.exit.includes(status)) {
    faults.push(`exits ${status}, not ${one.exit.join(' or ')}`);
  }
  // A crash exits 1 too.
  if (status !== 2 && stdout === '' && /^\s+at /m.test(stderr)) faults.push('crashes');
  if (one.prints !== undefined && !new RegExp(one.prints).test(output)) {
    faults.push(`does not print /${one.prints}/`);
  }
  if (one.lacks !== undefined && new RegExp(one.lacks).test(output)) faults.push(`prints /${one.lacks}/`);
  return { faults, output };
}

function runCases(folder: string, kinds: readonly string[]): boolean {
  const all: Case[] = JSON.parse(readFileSync(join(folder, 'cases.json'), 'utf8'));
  const known = [...new Set(all.map(({ kind }) => kind))];
  const unknown = kinds.find((kind) => !known.includes(kind));
  if (unknown !== undefined) throw new Error(`No case has the kind "${unknown}". Use ${known.join(', ')}.`);
  const cases = all.filter(({ kind }) => kinds.length === 0 || kinds.includes(kind));
  const scratch = mkdtempSync(join(tmpdir(), 'cases-'));
  let right = 0;
  try {
    for (const one of cases) {
      const { faults, output } = judge(one, folder, join(scratch, 'approved.txt'));
      console.log(`${faults.length === 0 ? 'right' : 'WRONG'}  ${one.kind}: ${one.args}`);
      if (faults.length === 0) right++;
      else console.log(`${one.why}\nThe command: ${faults.join('; ')}:\n${output}`.replace(/^/gm, '       '));
    }
  } finally {
    rmSync(scratch, { recursive: true });
  }
  console.log(`${right} of ${cases.length} are right.`);
  return right === cases.length;
}

const [casesFolder, ...chosenKinds] = process.argv.slice(2);
if (!casesFolder) throw new Error('Usage: ts-node -T scripts/run-cases.ts FOLDER [KIND...]');
process.exitCode = runCases(casesFolder, chosenKinds) ? 0 : 1;
