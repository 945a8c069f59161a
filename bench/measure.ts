import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

export interface Usage {
  /** Seconds of user and system time. */
  readonly cpu: number;
  /** Peak resident MiB. NaN for Terraform, which is several processes. */
  readonly memory: number;
}

export interface Case {
  readonly script: string;
  readonly args: readonly (string | number)[];
  readonly exitCode?: number;
  readonly env?: Record<string, string>;
}

export type Ratio = [measured: string, against: string, what: keyof Usage, limit: number];

/** A part of the benchmark that can run alone. */
export interface Section {
  /** Scripts to run, or functions that measure a run themselves. */
  readonly cases: Record<string, Case | (() => Usage)>;
  readonly ratios: Ratio[];
  /** How many times the usual number of rounds it takes. */
  readonly moreRounds?: number;
  /** Runs after the last round. It throws if the cases did not do the same work. */
  readonly finish?: () => void;
}

export function command(exitCode: number, ...args: string[]): Case {
  return { script: '../../lib/cli/bin.js', args, exitCode };
}

export function runOnce({ script, args, exitCode = 0, env }: Case): Usage {
  const run = spawnSync(
    process.execPath,
    ['-r', join(__dirname, 'usage.js'), join(__dirname, script), ...args.map(String)],
    {
      env: { ...process.env, CDK_VALIDATION: 'false', ...env },
      stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
      encoding: 'utf8',
    },
  );
  if (run.status !== exitCode) {
    throw new Error(`${script} ${args.join(' ')} exited with ${run.status}:\n${run.stderr}`);
  }
  return JSON.parse(run.output[3]!);
}

const median = (values: number[]): number => values.sort((a, b) => a - b)[Math.floor(values.length / 2)];

/** Medians over rounds that take the cases in turn, so that a slow spell of the machine falls on all of them. */
export function measure(cases: Section['cases'], rounds: number): Record<string, Usage> {
  const runs = Array.from({ length: rounds }, () =>
    Object.values(cases).map((one) => (typeof one === 'function' ? one() : runOnce(one))),
  );
  return Object.fromEntries(
    Object.keys(cases).map((name, index) => [
      name,
      {
        cpu: median(runs.map((round) => round[index].cpu)),
        memory: median(runs.map((round) => round[index].memory)),
      },
    ]),
  );
}
