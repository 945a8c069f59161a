// From a source of credentials to keys. STS is called through our `Api`, so that `--endpoint` and retries apply.
import { createRequire } from 'node:module';
import { Action } from './actions';
import { Api, Connection, Keys, Parameters } from './api';
import { CredentialSource, RoleSession } from './credential-source';
import { ExportError } from './errors';
import { sdkPath } from './sdk';

async function assumeRole(api: Api, action: Action, session: RoleSession, more: Parameters): Promise<Keys> {
  const { roleArn, sessionName = 'datahub-access' } = session;
  const reply = await api.call(action, { RoleArn: roleArn, RoleSessionName: sessionName, ...more });
  return {
    accessKeyId: reply.text('Credentials.AccessKeyId'),
    accessKeySecret: reply.text('Credentials.AccessKeySecret'),
    securityToken: reply.text('Credentials.SecurityToken'),
  };
}

async function keysOfInstance(roleName: string): Promise<Keys> {
  try {
    // It is a dependency of the client, and so may be visible only from there.
    const { ECSRAMRoleCredentialsProvider } = createRequire(sdkPath())('@alicloud/credentials');
    const provider = ECSRAMRoleCredentialsProvider.builder().withRoleName(roleName).build();
    const { accessKeyId, accessKeySecret, securityToken }: Keys = await provider.getCredentials();
    return { accessKeyId, accessKeySecret, securityToken };
  } catch {
    throw new ExportError(
      `the ECS metadata service gave no keys for the role ${JSON.stringify(roleName)}. Check that this instance has ` +
        'that role, and that ALIBABA_CLOUD_ECS_METADATA_DISABLED is not set.',
    );
  }
}

async function keysOf(source: CredentialSource, connection: Connection): Promise<Keys> {
  switch (source.kind) {
    case 'keys':
      return source.keys;
    case 'ecs':
      return keysOfInstance(source.roleName);
    case 'role': {
      const external: Parameters = source.externalId ? { ExternalId: source.externalId } : {};
      return assumeRole(await signIn(source.caller, connection), 'AssumeRole', source, external);
    }
    case 'oidc': {
      const token = connection.readText(source.tokenFile)?.trim();
      if (!token) {
        // The path is not shown: a common mistake is to put the token itself in its place.
        throw new ExportError(
          'the OIDC token file is missing or empty. Set ALIBABA_CLOUD_OIDC_TOKEN_FILE, or oidc_token_file in the ' +
            "profile, to the file's path.",
        );
      }
      const oidc = { OIDCProviderArn: source.providerArn, OIDCToken: token };
      return assumeRole(new Api(connection), 'AssumeRoleWithOIDC', source, oidc);
    }
  }
}

/** An `Api` that signs its calls with the keys of this source. */
export async function signIn(source: CredentialSource, connection: Connection): Promise<Api> {
  return new Api(connection, await keysOf(source, connection));
}
