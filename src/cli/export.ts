import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { InputError } from '../evaluator/errors';
import { exportAccount } from '../exporter';
import { ExportError } from '../exporter/errors';
import { decode } from '../readers/decode';

export interface ExportFlags {
  readonly profile?: string;
  readonly endpoint?: string;
}

function readText(path: string): string | undefined {
  try {
    return decode(readFileSync(path));
  } catch (error) {
    if (error instanceof InputError) throw new InputError(`${path}: ${error.message}`);
    const { code = '' } = error as NodeJS.ErrnoException;
    if (['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes(code)) return undefined;
    throw new InputError(`${path} cannot be read (${code}). Check that it is a file, and its permissions.`);
  }
}

/** The text of the whole export. `status` replaces one line on a terminal. `tell` gets which account was read. */
export async function exportText(
  flags: ExportFlags,
  status?: (line: string) => void,
  tell?: (notice: string) => void,
): Promise<string> {
  const progress = (done: number, known: number): void =>
    status?.(`Reading the account: ${done} of ${known} calls`);
  const machine = { env: process.env, home: homedir(), readText };
  const { file, origin } = await exportAccount(machine, { ...flags, progress })
    .catch((error: unknown) => {
      throw error instanceof ExportError ? new InputError(error.message) : error;
    })
    .finally(() => status?.(''));
  tell?.(`read account ${file.accountId} with ${origin}.`);
  return `${JSON.stringify(file, undefined, 2)}\n`;
}
