import { hintsFor } from './hints';
import { outcome, plural, Row, View } from './print';
import { GateFlags, StoredFile } from './stored-file';
import { InputError } from '../evaluator/errors';
import { AccountAndCode } from '../evaluator/model';
import { drift, DRIFT_HEADER, DriftLine } from '../review/drift';
import { gainsAmong } from '../review/drift/gains';
import { SCOPE_MARK } from '../review/snapshot';

function summaryOf(lines: readonly DriftLine[]): string {
  const certain = lines.filter(({ dependsOn }) => dependsOn.length === 0);
  const count = (number: number, words: string): string[] => (number > 0 ? [`${number} ${words}`] : []);
  const beyond = certain.filter(({ isOnlyBeyond }) => isOnlyBeyond).length;
  const counts = [
    ...(['extra', 'missing', 'remaining'] as const).flatMap((kind) =>
      count(certain.filter((one) => one.kind === kind && !one.isOnlyBeyond).length, kind),
    ),
    ...count(beyond, 'only for what a pattern matches beyond the known operations'),
    ...count(lines.length - certain.length, 'in doubt'),
  ];
  return lines.length === 0
    ? 'The account has the DataHub access of the code.'
    : `${plural(lines.length, 'line')}: ${counts.join(', ')}.`;
}

function notesOn(models: AccountAndCode, lines: readonly DriftLine[]): string[] {
  const doubts = [...new Set(lines.flatMap(({ dependsOn }) => dependsOn))].map(hintsFor(models.code));
  return [
    ...models.notes,
    ...doubts.map((doubt) => `a line depends on ${doubt}`),
    ...(doubts.length > 0 && models.code.input.kind === 'stacks'
      ? ['the states of the stacks have the real values, so pass those in place of cdktf.out']
      : []),
  ];
}

export function driftView(models: AccountAndCode, onlyDatahub: boolean): View {
  const { lines } = drift(models, onlyDatahub);
  const texts = lines.map(({ text }) => text);
  const [summary, notes] = [summaryOf(lines), notesOn(models, lines)];
  return {
    exitCode: lines.length === 0 ? 0 : lines.some(({ dependsOn }) => dependsOn.length === 0) ? 1 : 3,
    text: [DRIFT_HEADER + models.accountId + (onlyDatahub ? SCOPE_MARK : ''), ...texts, ''].join('\n'),
    // The lines go to a file, where the user would not see these.
    failures: [...notes.map((note) => `Note: ${note}.`), summary],
    json: { account: models.accountId, lines: texts, notes },
    summary,
    columns: ['', '', 'Difference', ''],
    rows: texts.map((text) => ({ lead: '', text })),
    notes,
  };
}

export function driftCheckView(models: AccountAndCode, stored: StoredFile, { verbose }: GateFlags): View {
  const { path: file, header, command } = stored;
  if (header !== DRIFT_HEADER + models.accountId) {
    throw new InputError(
      `${file} is for the account ${header.slice(DRIFT_HEADER.length)}, but the export is of ${models.accountId}. Check the credentials of the export.`,
    );
  }
  const { lines, isIdle } = drift(models, stored.onlyDatahub);
  const current = new Set(lines.map(({ text }) => text));
  const added = lines.filter(({ text }) => !stored.lines.has(text));
  // A deploy that takes a group's last grant ends the lines about its members. That needs no new file.
  const removed = [...stored.lines].filter((line) => !current.has(line) && !isIdle(line));
  const matches = added.length + removed.length === 0;
  const notes = [...stored.notes, ...notesOn(models, added)];
  const addedTexts = added.map(({ text }) => text);
  const gains = matches ? [] : gainsAmong(addedTexts, removed, models.account);
  const rowOf = (lead: string, text: string): Row =>
    gains.includes(text) ? { lead, tone: 'bad', text: `${text} (a gain)` } : { lead, text };
  return {
    ...outcome(matches ? 'good' : 'bad'),
    json: { account: models.accountId, matches, added: addedTexts, removed, gains, notes, command },
    summary: matches
      ? `The drift is as in ${file}.`
      : `The drift differs from ${file}. Undo the change in the account, or accept it with: ${command}`,
    columns: ['', 'Change', 'Difference', ''],
    rows: [...addedTexts.map((text) => rowOf('+', text)), ...removed.map((text) => rowOf('-', text))],
    notes: notes.filter((note) => verbose || !models.notes.includes(note)),
  };
}
