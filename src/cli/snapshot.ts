import { hintsFor } from './hints';
import { SnapshotInput } from './inputs';
import { outcome, plural, Row, View } from './print';
import { gapsIn } from './snapshot-gaps';
import { GateFlags, linesOf, StoredFile } from './stored-file';
import { Doubt, PROVIDER } from '../evaluator/doubt';
import { Model } from '../evaluator/model';
import { unknownsIn } from '../review/input-changes';
import { snapshot } from '../review/snapshot';
import { isDenyLine, keyMarksIn, limitsAmong, upgradeNotes } from '../review/snapshot/stored-lines';

/** Each mark costs one more reading of the input, and a file that can pass has only one. */
const MAX_MARKS = 3;

export function snapshotView(model: Model): View {
  const text = snapshot(model);
  const [, ...lines] = linesOf(text);
  return {
    exitCode: 0,
    text,
    json: { lines },
    summary: `${plural(lines.length, 'fact')}.`,
    columns: ['', '', 'Fact', ''],
    rows: lines.map((line) => ({ lead: '', text: line })),
    notes: [],
  };
}

const factsOf = (model: Model): string[] => linesOf(snapshot(model)).slice(1);

const areSame = (lines: readonly string[], stored: ReadonlySet<string>): boolean =>
  lines.length === stored.size && lines.every((line) => stored.has(line));

/** The lines to hold against the file. An earlier release let keys and parameters into it, which is no difference. */
async function linesToCompare(
  model: Model,
  input: SnapshotInput,
  { lines: stored }: StoredFile,
): Promise<string[]> {
  const current = factsOf(model);
  if (areSame(current, stored)) return current;
  const differences = (lines: readonly string[]): number => lines.filter((line) => !stored.has(line)).length;
  const marks = keyMarksIn([...stored], model.isUnrelated(PROVIDER));
  const mayBeOlder = [...stored].some((line) =>
    /^not read: alicloud_oos_|if something unknown holds/.test(line),
  );
  let closest = current;
  for (const keyMark of marks.length > 0 || mayBeOlder ? [undefined, ...marks.slice(0, MAX_MARKS)] : []) {
    const lines = factsOf(await input({ asStored: { keyMark } }));
    if (areSame(lines, stored)) return lines;
    if (differences(lines) < differences(closest)) closest = lines;
  }
  return closest;
}

export async function snapshotCheckView(
  input: SnapshotInput,
  stored: StoredFile,
  flags: GateFlags,
): Promise<View> {
  const { path: file, lines: old, command } = stored;
  const model = await input();
  const current = await linesToCompare(model, input, stored);
  const next = new Set(current);
  const added = current.filter((line) => !old.has(line));
  const removed = [...old].filter((line) => !next.has(line));
  const liftedLimits = removed.filter(limitsAmong([...old]));
  // The line for an unknown in a plan stays the same whatever the value will be.
  const hidden = model.input.kind === 'plan' ? [...unknownsIn(model)] : [];
  const dependsOn = [
    ...(hidden.length > 0 ? [Doubt.of('hiddenByPlan', ...hidden)] : []),
    ...(flags.strict ? await gapsIn(input, model) : []),
  ];
  const differs = added.length + removed.length > 0;
  // The file has no addresses, so only the input can say which module or resource a line is about.
  const withAddresses = (line: string): string => {
    const parts = model.input.unread.filter(
      ({ fingerprint }) => fingerprint && line.includes(`#${fingerprint}`),
    );
    return parts.length > 0 ? `${line} (${parts.map(({ address }) => address).join(', ')})` : line;
  };
  const rows: Row[] = [
    ...added.map((line): Row => ({
      lead: '+',
      tone: isDenyLine(line) ? undefined : 'bad',
      text: withAddresses(line),
    })),
    ...removed.map((text): Row =>
      liftedLimits.includes(text)
        ? { lead: '-', tone: 'bad', text: `${text} (a gain: this limit goes)` }
        : { lead: '-', text },
    ),
    ...dependsOn.map((doubt): Row => ({ lead: '?', tone: 'doubt', text: hintsFor(model)(doubt) })),
  ];
  const notes = [...stored.notes, ...(differs ? upgradeNotes(model, [...old], current) : [])];
  const verdict = differs ? 'bad' : dependsOn.length > 0 ? 'doubt' : 'good';
  const summaries = {
    bad: `The access differs from ${file}. To accept it, run: ${command}`,
    doubt: `The access may differ from ${file}.`,
    good: `The access is as in ${file}.`,
  };
  const matches = verdict === 'good';
  return {
    ...outcome(verdict),
    summary: summaries[verdict],
    json: { matches, added, removed, liftedLimits, dependsOn, notes, command },
    columns: ['', 'Change', 'Fact', ''],
    rows,
    notes,
  };
}
