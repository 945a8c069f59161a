// Chooses the credentials. An incomplete setting, such as a key id without its secret, is an error: trying the
// next source instead could read another account.
import { CredentialSource, Machine, variable } from './credential-source';
import { ExportError } from './errors';
import { Profiles } from './profiles';

const KEY_ID = 'ALIBABA_CLOUD_ACCESS_KEY_ID';
const KEY_SECRET = 'ALIBABA_CLOUD_ACCESS_KEY_SECRET';
const TOKEN = 'ALIBABA_CLOUD_SECURITY_TOKEN';
const OIDC_PROVIDER = 'ALIBABA_CLOUD_OIDC_PROVIDER_ARN';
const OIDC_FILE = 'ALIBABA_CLOUD_OIDC_TOKEN_FILE';

/** If one of `variables` is set, gives a function that reads a variable and fails if that one is not set. */
function settingOf(machine: Machine, variables: readonly string[]): ((name: string) => string) | undefined {
  const present = variables.find((name) => variable(machine, name));
  if (!present) return undefined;
  return (name) => {
    const value = variable(machine, name);
    if (!value) throw new ExportError(`${present} is set, but ${name} is not. Set both, or neither.`);
    return value;
  };
}

function fromKeys(machine: Machine): CredentialSource | undefined {
  const needed = settingOf(machine, [KEY_ID, KEY_SECRET, TOKEN]);
  if (!needed) return undefined;
  const securityToken = variable(machine, TOKEN);
  return {
    kind: 'keys',
    keys: { accessKeyId: needed(KEY_ID), accessKeySecret: needed(KEY_SECRET), securityToken },
  };
}

function fromOidc(machine: Machine): CredentialSource | undefined {
  const needed = settingOf(machine, [OIDC_PROVIDER, OIDC_FILE]);
  if (!needed) return undefined;
  return {
    kind: 'oidc',
    roleArn: needed('ALIBABA_CLOUD_ROLE_ARN'),
    sessionName: variable(machine, 'ALIBABA_CLOUD_ROLE_SESSION_NAME'),
    providerArn: needed(OIDC_PROVIDER),
    tokenFile: needed(OIDC_FILE),
  };
}

function fromProfile(machine: Machine, name: string | undefined): CredentialSource | undefined {
  const profiles = Profiles.read(machine);
  if (!profiles && name !== undefined) {
    throw new ExportError(
      `there is no profile ${JSON.stringify(name)}, since ${Profiles.path(machine)} does not exist. Run \`aliyun configure\`.`,
    );
  }
  return profiles?.sourceOf(name ?? profiles.current);
}

function fromEcs(machine: Machine): CredentialSource | undefined {
  const roleName = variable(machine, 'ALIBABA_CLOUD_ECS_METADATA');
  return roleName ? { kind: 'ecs', roleName } : undefined;
}

/** `profile` is the value of `--profile`, which wins. The rest is in the order of Alibaba Cloud's own SDKs. */
export function findCredentials(machine: Machine, profile?: string): CredentialSource {
  const usesProfiles = variable(machine, 'ALIBABA_CLOUD_CLI_PROFILE_DISABLED')?.toLowerCase() !== 'true';
  const found =
    (profile === undefined ? undefined : fromProfile(machine, profile)) ??
    fromKeys(machine) ??
    fromOidc(machine) ??
    (usesProfiles ? fromProfile(machine, variable(machine, 'ALIBABA_CLOUD_PROFILE')) : undefined) ??
    fromEcs(machine);
  if (found) return found;
  throw new ExportError(
    `there are no credentials. Set ${KEY_ID} and ${KEY_SECRET}, or run \`aliyun configure\`. ` +
      'docs/existing-accounts.md lists the other ways.',
  );
}
