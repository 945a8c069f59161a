// The stacks on which comparing is hardest, each with one change. `shapes.ts` and `stacks.ts` describe them.
import { join } from 'node:path';
import { Case, command, Ratio, runOnce, Section } from './measure';

const SHAPES = ['https', 'deny', 'addresses', 'expiries'];

export function reviewCases(folder: string): Section {
  const cases: Record<string, Case> = {};
  for (const shape of SHAPES) {
    const [before, after] = ['before', 'after'].map((side) => {
      const outdir = join(folder, `${shape}-${side}`);
      runOnce((cases[`synth ${shape}`] = { script: 'shapes.js', args: [outdir, shape, side] }));
      return outdir;
    });
    // The exit codes show that both answers are certain: the change only takes away, and undoing it gives.
    cases[`diff ${shape}`] = command(0, 'diff', before, after);
    cases[`diff ${shape} undone`] = command(1, 'diff', after, before);
  }
  const ratios = SHAPES.flatMap((shape) =>
    [`diff ${shape}`, `diff ${shape} undone`].map((name): Ratio => [name, `synth ${shape}`, 'cpu', 4]),
  );
  for (const accounts of ['unjoined', 'declared']) {
    const [synth, diff] = ['synth', 'diff'].map((name) => `${name} 30 ${accounts} stacks`);
    const sides = ['before', 'after'].map((side) => {
      const outdir = join(folder, `${accounts}-${side}`);
      runOnce((cases[synth] = { script: 'stacks.js', args: [outdir, accounts, side] }));
      return outdir;
    });
    cases[diff] = command(1, 'diff', ...sides);
    ratios.push([diff, synth, 'cpu', 4]);
  }
  return { cases, ratios };
}
