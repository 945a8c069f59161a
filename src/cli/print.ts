// The one way out for everything that a command says. Any of it may come from a policy, so all of it is escaped.
import { Doubt, doubtText } from '../evaluator/doubt';
import { displayText } from '../evaluator/unknown-labels';
import { chunks, groupBy } from '../util/collections';

export const FORMATS = ['text', 'markdown', 'json', 'mermaid'] as const;
export type Format = (typeof FORMATS)[number];
export type Tone = 'good' | 'bad' | 'doubt';

export type Detail = readonly [label: string, text: string];

export interface Row {
  /** Rows of one group stand under one heading. */
  readonly group?: string;
  readonly lead: string;
  readonly tone?: Tone;
  readonly text: string;
  readonly details?: readonly Detail[];
}

/** A command's answer, ready for any format. */
export interface View {
  readonly exitCode: number;
  readonly json: object;
  /** Printed as it is, in place of the rows, for the format `text` or `mermaid`. */
  readonly text?: string;
  /** For standard error. */
  readonly failures?: readonly string[];
  readonly summary: string;
  readonly tone?: Tone;
  /** The Markdown headings of group, lead, text and details. A column without one is left out. */
  readonly columns: readonly [string, string, string, string];
  readonly rows: readonly Row[];
  readonly notes: readonly string[];
}

const EXIT_CODES: Record<Tone, number> = { good: 0, bad: 1, doubt: 3 };

export const outcome = (tone: Tone): Pick<View, 'exitCode' | 'tone'> => ({
  exitCode: EXIT_CODES[tone],
  tone,
});

export interface Section {
  readonly heading: string;
  readonly rows: readonly Row[];
}

/** A heading with more names than this would make a row of Markdown too long. */
const MAX_HEADINGS = 40;

/** Sections with the same rows stand once, under all their headings. */
export function sectionRows(sections: readonly Section[]): Row[] {
  return [...groupBy(sections, ({ rows }) => JSON.stringify(rows)).values()].flatMap((same) =>
    chunks(same, MAX_HEADINGS).flatMap((some) => {
      const group = some.map(({ heading }) => heading).join(', ');
      return some[0].rows.map((row) => ({ ...row, group }));
    }),
  );
}

const COLOURS: Record<Tone, number> = { good: 32, bad: 31, doubt: 33 };
/** GitHub takes 65,536 characters in a comment. */
const MAX_MARKDOWN = 60_000;
const MAX_CELL = 6000;
const INVISIBLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

function escapeUnits(text: string): string {
  return text.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Text with its control and formatting characters spelt out. */
export function escapeControls(text: string): string {
  return displayText(text).replace(INVISIBLE, escapeUnits);
}

/** Words for a POSIX shell, each of which stays one word. */
export function shellLine(words: readonly string[]): string {
  const quote = (word: string): string =>
    /^[\w@:/.+-][\w@:/.=+-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return words.map((word) => quote(displayText(word))).join(' ');
}

function markdown(text: string): string {
  // An entity does not stop a mention or a link; a zero-width space does.
  return escapeControls(text)
    .replace(/[\\`*_[\]~$]/g, '\\$&')
    .replace(/[&<>|]/g, (char) => `&#${char.charCodeAt(0)};`)
    .replace(/@|:(?=\/\/)|www(?=\.)/g, '$&&#8203;');
}

function asText({ summary, tone, rows, notes }: View, colour: boolean): string {
  const paint = (text: string, as?: Tone): string =>
    colour && as ? `\x1b[${COLOURS[as]}m${text}\x1b[0m` : text;
  const width = rows.reduce((most, { lead }) => Math.max(most, lead.length), 0);
  const lines: string[] = [];
  rows.forEach(({ group, lead, text, details = [], tone: own }, index) => {
    if (group !== undefined && group !== rows[index - 1]?.group) {
      lines.push(...(index > 0 ? [''] : []), escapeControls(group));
    }
    const indent = group === undefined ? '' : '  ';
    lines.push(`${indent}${paint(lead.padEnd(width), own)}  ${escapeControls(text)}`);
    for (const [label, detail] of details) {
      lines.push(`${indent}${' '.repeat(width)}  ${label}: ${escapeControls(detail)}`);
    }
  });
  const end = [
    ...notes.map((note) => `Note: ${escapeControls(note)}.`),
    paint(escapeControls(summary), tone),
  ];
  return [...lines, ...(lines.length > 0 ? [''] : []), ...end].join('\n');
}

/** The first lines that fit in `room` characters. */
function fitting(lines: readonly string[], room: number): string[] {
  let length = 0;
  const end = lines.findIndex((line) => (length += line.length + 1) > room);
  return end < 0 ? [...lines] : lines.slice(0, end);
}

function asMarkdown({ summary, columns: headings, rows, notes }: View): string {
  const columns = rows.some(({ details }) => details?.length) ? headings : headings.slice(0, -1);
  const line = (cells: readonly string[]): string =>
    `| ${cells.filter((_, index) => columns[index]).join(' | ')} |`;
  const cell = (text: string): string =>
    markdown(text.length > MAX_CELL ? `${displayText(text).slice(0, MAX_CELL)}…` : text);
  const allNotes = notes.map((note) => `- Note: ${cell(note)}.`);
  const keptNotes = fitting(allNotes, MAX_MARKDOWN / 4);
  const allRows = rows.map(({ group = '', lead, text, details = [] }, index) => {
    const more = fitting(
      details.map(([label, detail]) => `${label}: ${cell(detail)}`),
      MAX_MARKDOWN / 4,
    );
    if (more.length < details.length) more.push('…');
    return line([group === rows[index - 1]?.group ? '' : cell(group), lead, cell(text), more.join('<br>')]);
  });
  const head = `**${cell(summary)}**`;
  const keptRows = fitting(allRows, MAX_MARKDOWN - head.length - keptNotes.join('\n').length);
  const cut = [
    ...(keptRows.length < rows.length ? [`${rows.length - keptRows.length} more rows`] : []),
    ...(keptNotes.length < notes.length ? [`${notes.length - keptNotes.length} more notes`] : []),
  ].map((what) => `- Note: ${what} do not fit a comment; --format text has them all.`);
  const table = [line(columns), line(columns.map(() => '---')), ...keptRows];
  return [head, rows.length > 0 ? table.join('\n') : '', [...cut, ...keptNotes].join('\n')]
    .filter(Boolean)
    .join('\n\n');
}

export function jsonText(json: object, shown: (text: string) => string): string {
  const replacer = (_key: string, value: unknown): unknown => {
    const plain = value instanceof Doubt ? doubtText(value) : value;
    return typeof plain === 'string' ? shown(plain) : plain;
  };
  return JSON.stringify(json, replacer, 2);
}

export function print(view: View, format: Format, colour: boolean): string {
  if (view.text !== undefined && (format === 'text' || format === 'mermaid')) return view.text;
  if (format === 'text') return `${asText(view, colour)}\n`;
  if (format === 'markdown') return `${asMarkdown(view)}\n`;
  const json = jsonText(view.json, displayText);
  return `${json.replace(INVISIBLE, (char) => (char === '\n' ? char : escapeUnits(char)))}\n`;
}

export function plural(number: number, one: string, many: string = `${one}s`): string {
  return `${number} ${number === 1 ? one : many}`;
}
