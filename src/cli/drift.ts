import { hintsFor } from './hints';
import { readText } from './load';
import { plural, Row, shellLine, View } from './print';
import { InputError } from '../evaluator/errors';
import { AccountAndCode } from '../evaluator/model';
import { drift, DRIFT_HEADER, DriftLine } from '../review/drift';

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

export function driftView(models: AccountAndCode): View {
  const { lines } = drift(models);
  const texts = lines.map(({ text }) => text);
  const [summary, notes] = [summaryOf(lines), notesOn(models, lines)];
  return {
    exitCode: lines.length === 0 ? 0 : lines.some(({ dependsOn }) => dependsOn.length === 0) ? 1 : 3,
    text: [DRIFT_HEADER + models.accountId, ...texts, ''].join('\n'),
    // The lines go to a file, where the user would not see these.
    failures: [...notes.map((note) => `Note: ${note}.`), summary],
    json: { account: models.accountId, lines: texts, notes },
    summary,
    columns: ['', '', 'Difference', ''],
    rows: texts.map((text) => ({ lead: '', text })),
    notes,
  };
}

async function storedLines(file: string, accountId: string, command: string): Promise<Set<string>> {
  const text = await readText(file, `Write it with: ${command}`);
  const [header = '', ...lines] = text
    .split(/\r\n|\r|\n/)
    .map((line) => line.trimEnd())
    .filter(Boolean);
  if (header === DRIFT_HEADER + accountId) return new Set(lines);
  const account = header.startsWith(DRIFT_HEADER) && /^\d+$/.exec(header.slice(DRIFT_HEADER.length))?.[0];
  if (account) {
    throw new InputError(
      `${file} is for the account ${account}, but the export is of ${accountId}. Check the credentials of the export.`,
    );
  }
  throw new InputError(
    /^# datahub-access drift, format (?!1,)\d/.test(header)
      ? `${file} has a newer drift format than this release reads. Upgrade the package.`
      : `${file} does not start with "${DRIFT_HEADER}${accountId}". If it is meant to be the drift file, write it with: ${command}`,
  );
}

/** `rewrite` is the arguments of the command that writes the file. */
export async function driftCheckView(
  models: AccountAndCode,
  file: string,
  rewrite: readonly string[],
): Promise<View> {
  const command = `npx datahub-access ${shellLine(rewrite)} > ${shellLine([file])}`;
  const stored = await storedLines(file, models.accountId, command);
  const { lines, isIdle } = drift(models);
  const current = new Set(lines.map(({ text }) => text));
  const added = lines.filter(({ text }) => !stored.has(text));
  // A deploy that takes a group's last grant ends the lines about its members. That needs no new file.
  const removed = [...stored].filter((line) => !current.has(line) && !isIdle(line));
  const matches = added.length + removed.length === 0;
  const notes = notesOn(models, added);
  return {
    exitCode: matches ? 0 : 1,
    tone: matches ? 'good' : 'bad',
    json: {
      account: models.accountId,
      matches,
      added: added.map(({ text }) => text),
      removed,
      notes,
      command,
    },
    summary: matches
      ? `The drift is as in ${file}.`
      : `The drift differs from ${file}. Undo the change in the account, or accept it with: ${command}`,
    columns: ['', 'Change', 'Difference', ''],
    rows: [
      ...added.map(({ text }): Row => ({ lead: '+', tone: 'bad', text })),
      ...removed.map((text) => ({ lead: '-', text })),
    ],
    notes,
  };
}
