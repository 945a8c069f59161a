// `SECTIONS=methods,plan` chooses sections, and `ROUNDS` how often each case runs.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { largeAccountCases } from './large-account';
import { measure, Section } from './measure';
import { planCases } from './plan-cases';
import { reviewCases } from './review-cases';
import { rewrites } from './rewrites';
import { sizeCases } from './size-cases';
import { attributeCases, literalCases, methodCases } from './synthesis-cases';

const SECTIONS: Record<string, (folder: string) => Section | Promise<Section>> = {
  literals: literalCases,
  attributes: attributeCases,
  methods: methodCases,
  plan: planCases,
  sizes: sizeCases,
  comparisons: reviewCases,
  account: largeAccountCases,
  rewrites: (folder) => ({
    cases: {},
    ratios: [],
    finish: () => console.log('Adding one topic at a time to a principal, up to 500:', rewrites(folder)),
  }),
};
const ROUNDS = Number(process.env.ROUNDS ?? 5);

const round = (number: number): number => Number(number.toFixed(2));

/** Measures and prints a section, and says whether its limits hold. */
function run({ cases, ratios, moreRounds = 1, finish }: Section): boolean {
  const usage = measure(cases, moreRounds * ROUNDS);
  finish?.();
  if (ratios.length === 0) return true;
  console.log(`Medians of ${moreRounds * ROUNDS} rounds`);
  console.table(
    Object.entries(usage).map(([name, { cpu, memory }]) => ({
      name,
      'CPU s': round(cpu),
      ...(!Number.isNaN(memory) && { 'peak MiB': Math.round(memory) }),
    })),
  );
  const rows = ratios.map(([a, b, what, limit]) => {
    // "x + y" stands for two cases together.
    const ratio = usage[a][what] / b.split(' + ').reduce((sum, name) => sum + usage[name][what], 0);
    return { what: `${what}: ${a} over ${b}`, ratio: round(ratio), limit, met: ratio <= limit };
  });
  console.table(rows);
  return rows.every(({ met }) => met);
}

async function main(): Promise<number> {
  const known = Object.keys(SECTIONS);
  const chosen = process.env.SECTIONS ? process.env.SECTIONS.split(',') : known;
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    console.error(`SECTIONS has "${unknown}". Choose from ${known.join(', ')}, with commas between them.`);
    return 2;
  }
  if (!Number.isInteger(ROUNDS) || ROUNDS < 1) {
    console.error(`ROUNDS is "${process.env.ROUNDS}". Use a whole number from 1.`);
    return 2;
  }
  const base = mkdtempSync(join(tmpdir(), 'datahub-access-bench-'));
  process.on('exit', () => rmSync(base, { recursive: true, force: true }));
  console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
  let exitCode = 0;
  for (const name of chosen) {
    console.log(`\n${name}`);
    if (!run(await SECTIONS[name](mkdtempSync(join(base, name))))) exitCode = 1;
  }
  return exitCode;
}

// The server of `plan` runs until this process exits.
void main().then((exitCode) => process.exit(exitCode));
