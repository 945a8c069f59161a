// The file that `--check` compares with: a snapshot, or a drift file.
import { inputArguments, InputFlags } from './inputs';
import { readText } from './load';
import { shellLine } from './print';
import { InputError } from '../evaluator/errors';
import { SCOPE_MARK } from '../review/snapshot';

export interface StoredFile {
  readonly path: string;
  /** The first line, without the mark of its scope. */
  readonly header: string;
  /** The file's own scope decides what is compared, whatever the flags say. */
  readonly onlyDatahub: boolean;
  readonly lines: ReadonlySet<string>;
  /** The command that writes the file anew. */
  readonly command: string;
  readonly notes: readonly string[];
}

export const linesOf = (text: string): string[] =>
  text
    .split(/\r\n|\r|\n/)
    .map((line) => line.trimEnd())
    .filter(Boolean);

export interface GateFlags extends InputFlags {
  readonly check?: string;
  readonly strict?: boolean;
  readonly verbose?: boolean;
}

/** The file of `--check`, if there is one. It must start with `header`, and `args` start with the command's name. */
export async function readStored(
  header: string,
  args: readonly string[],
  flags: GateFlags,
): Promise<StoredFile | undefined> {
  const { check: path } = flags;
  if (path === undefined) return undefined;
  const commandFor = (onlyDatahub?: boolean): string =>
    `npx datahub-access ${shellLine([...args, ...inputArguments({ ...flags, onlyDatahub })])} > ${shellLine([path])}`;
  const [first = '', ...lines] = linesOf(
    await readText(path, `Write it with: ${commandFor(flags.onlyDatahub)}`),
  );
  const onlyDatahub = first.endsWith(SCOPE_MARK);
  const [own, command] = [first.replace(SCOPE_MARK, ''), commandFor(onlyDatahub || flags.onlyDatahub)];
  // The header of a drift file ends with the number of its account.
  if (own.replace(/(?<=account )\d+$/, '') !== header) {
    throw new InputError(
      first.startsWith(`# datahub-access ${args[0]}, format `)
        ? `${path} has a newer ${args[0]} format than this release reads. Upgrade the package.`
        : `${path} does not start with "${header}". If it is meant to be the ${args[0]} file, write it with: ${command}`,
    );
  }
  const note = `${path} was written without --only-datahub, so other services count too. To change that, run: ${command}`;
  const notes = flags.onlyDatahub && !onlyDatahub ? [note] : [];
  return { path, header: own, onlyDatahub, lines: new Set(lines), command, notes };
}
