// An export of the wrong account would let a drift job pass. So every way in which the variables could lead a deploy
// must end in the account that `export` has signed in to.
import { isDeepStrictEqual } from 'node:util';
import { Connection } from './api';
import { Credentials } from './credential-source';
import { ExportError } from './errors';
import { Choice } from './find-credentials';
import { signIn } from './sign-in';

/** The ARN is not shown, since a variable that is set by mistake may hold a secret. */
function accountOfRole(roleArn: string, origin: string): string {
  const [, accountId] = /^acs:ram::(\d+):role\//.exec(roleArn) ?? [];
  if (accountId) return accountId;
  throw new ExportError(`${origin} has no valid ARN of a role. Write it as acs:ram::ACCOUNT:role/NAME.`);
}

async function accountOf({ source, origin }: Credentials, connection: Connection): Promise<string> {
  if ('roleArn' in source) return accountOfRole(source.roleArn, origin);
  try {
    const api = await signIn(source, connection);
    return (await api.call('GetCallerIdentity')).text('AccountId');
  } catch (error) {
    if (!(error instanceof ExportError)) throw error;
    throw new ExportError(`a deploy would use ${origin}, whose account is not known: ${error.message}`);
  }
}

export async function checkSameAccount(
  accountId: string,
  { used, ofDeploy, roles }: Choice,
  connection: Connection,
): Promise<void> {
  const wouldRead = `export would read account ${accountId} with ${used.origin}`;
  for (const { roleArn, origin } of roles) {
    const other = accountOfRole(roleArn, origin);
    if (other === accountId) continue;
    throw new ExportError(
      `${wouldRead}, but ${origin} names a role of account ${other}, which a deploy may assume. ` +
        'Pass --profile with a profile that assumes the role, or unset the variable.',
    );
  }
  if (!ofDeploy || isDeepStrictEqual(ofDeploy.source, used.source)) return;
  const other = await accountOf(ofDeploy, connection);
  if (other === accountId) return;
  throw new ExportError(
    `${wouldRead}, but a deploy would sign in to account ${other} with ${ofDeploy.origin}. ` +
      'Unset the variables that you do not mean, or pass --profile.',
  );
}
