import { Connection, RetryOptions, DEFAULT_RETRIES } from './api';
import { Calls, Progress } from './calls';
import { Machine } from './credential-source';
import { parseEndpoint } from './endpoint';
import { AccountChanged, ExportError } from './errors';
import { ExportFile } from './export-file';
import { findCredentials } from './find-credentials';
import { readAccount } from './read-account';
import { checkSameAccount } from './same-account';
import { loadSdk } from './sdk';
import { signIn } from './sign-in';

/** How often to start again while the account keeps changing. */
const READINGS = 3;

export interface ExportOptions {
  readonly profile?: string;
  readonly endpoint?: string;
  readonly progress?: Progress;
  readonly retries?: RetryOptions;
}

export interface Export {
  readonly file: ExportFile;
  /** Where the credentials came from, for people. */
  readonly origin: string;
}

/** Reads the whole account, or throws an `ExportError`. */
export async function exportAccount(machine: Machine, options: ExportOptions): Promise<Export> {
  const connection: Connection = {
    endpoint: options.endpoint === undefined ? undefined : parseEndpoint(options.endpoint),
    sdk: loadSdk(),
    retries: options.retries ?? DEFAULT_RETRIES,
    readText: machine.readText,
  };
  const choice = findCredentials(machine, options.profile);
  const api = await signIn(choice.used.source, connection);
  for (let reading = 1; ; reading++) {
    const calls = new Calls(api, options.progress);
    try {
      const accountId = (await calls.one('GetCallerIdentity')).text('AccountId');
      await checkSameAccount(accountId, choice, connection);
      return { file: await readAccount(calls, accountId), origin: choice.used.origin };
    } catch (error) {
      if (!(error instanceof AccountChanged)) throw error;
      if (reading === READINGS) {
        throw new ExportError(
          `the account seems to have changed during each of ${READINGS} readings: ${error.message}. ` +
            'Run it again when no deploy is running.',
        );
      }
    } finally {
      calls.stop();
    }
  }
}
