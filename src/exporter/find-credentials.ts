// Chooses the credentials, and finds those that a deploy would take. An incomplete setting, such as a key id without
// its secret, is an error: trying the next source instead could read another account.
import { Credentials, Machine } from './credential-source';
import { ExportError } from './errors';
import { Profiles } from './profiles';
import { CLI_KEYS, firstSet, KeyVariables, Reader, Setting, variable, VARIABLES } from './variables';

export interface Choice {
  readonly used: Credentials;
  /** What the provider would sign in with, if the variables give it anything. */
  readonly ofDeploy?: Credentials;
  /** The roles that a deploy may assume on top of its credentials, and that `export` does not. */
  readonly roles: { roleArn: string; origin: string }[];
}

const OIDC_PROVIDER = 'ALIBABA_CLOUD_OIDC_PROVIDER_ARN';
const OIDC_FILE = 'ALIBABA_CLOUD_OIDC_TOKEN_FILE';

function halfSet(present: string, missing: string): never {
  throw new ExportError(`${present} is set, but ${missing} is not. Set both, or neither.`);
}

/** `later` has the variables that these keys come before. The user is told if one of them is set. */
function fromKeys(
  machine: Machine,
  spellings: KeyVariables[],
  later: string[] = [],
): Credentials | undefined {
  const own = spellings.find(({ id }) => variable(machine, id));
  if (!own) return undefined;
  // The provider lets the spellings mix. A secret or a token beside another key id belongs to that key.
  const accessKeyId = variable(machine, own.id)!;
  const fitting = [
    own,
    ...spellings.filter(({ id }) => (variable(machine, id) ?? accessKeyId) === accessKeyId),
  ];
  const [accessKeySecret = halfSet(own.id, own.secret), securityToken] = (['secret', 'token'] as const).map(
    (part) => fitting.map((spelling) => variable(machine, spelling[part])).find(Boolean),
  );
  const profile = firstSet(machine, later);
  return {
    source: { kind: 'keys', keys: { accessKeyId, accessKeySecret, securityToken } },
    origin: `the keys in ${own.id}${profile ? ` (keys come before ${profile.name})` : ''}`,
  };
}

function refuseSecretWithoutId(machine: Machine): undefined {
  for (const { id, secret, token } of VARIABLES.export.keys) {
    // The provider's spelling shares its token with the CLI's.
    const isOfCli = token === CLI_KEYS.token && variable(machine, CLI_KEYS.id);
    const stray = firstSet(machine, isOfCli ? [secret] : [secret, token]);
    if (stray) halfSet(stray.name, id);
  }
}

function fromOidc(machine: Machine): Credentials | undefined {
  const present = firstSet(machine, [OIDC_PROVIDER, OIDC_FILE]);
  if (!present) return undefined;
  const needed = (name: string): string => variable(machine, name) ?? halfSet(present.name, name);
  return {
    source: {
      kind: 'oidc',
      roleArn: needed('ALIBABA_CLOUD_ROLE_ARN'),
      sessionName: variable(machine, 'ALIBABA_CLOUD_ROLE_SESSION_NAME'),
      providerArn: needed(OIDC_PROVIDER),
      tokenFile: needed(OIDC_FILE),
    },
    origin: 'the OIDC role in ALIBABA_CLOUD_ROLE_ARN',
  };
}

/** Without `named`, it takes the CLI's current profile, if there is a file. */
function fromProfile(machine: Machine, reader: Reader, named?: Setting): Credentials | undefined {
  const profiles = Profiles.read(machine, reader);
  if (!profiles) {
    if (!named) return undefined;
    throw new ExportError(
      `there is no profile ${JSON.stringify(named.value)}, since ${Profiles.path(machine, reader)} does not exist. Run \`aliyun configure\`.`,
    );
  }
  const name = named?.value ?? profiles.current;
  return {
    source: profiles.sourceOf(name),
    origin: `the profile ${JSON.stringify(name)} of ${profiles.path} (${named ? `named by ${named.name}` : 'the current one'})`,
  };
}

function fromEcs(machine: Machine, reader: Reader): Credentials | undefined {
  const role = firstSet(machine, VARIABLES[reader].ecsRole);
  return role && { source: { kind: 'ecs', roleName: role.value }, origin: `the ECS role in ${role.name}` };
}

/** In the provider's order. OIDC comes last for it, and so is never what sets a deploy apart from `export`. */
function credentialsOfDeploy(machine: Machine): Credentials | undefined {
  const keys = fromKeys(machine, VARIABLES.provider.keys, VARIABLES.provider.profile);
  if (keys) return keys;
  const named = firstSet(machine, VARIABLES.provider.profile);
  const isRead = named && !Profiles.read(machine, 'provider')?.isSkippedByProvider(named.value);
  const profile = isRead ? fromProfile(machine, 'provider', named) : undefined;
  // An ECS role comes after a URI, also where a profile names it.
  if (profile && profile.source.kind !== 'ecs') return profile;
  const uri = firstSet(machine, VARIABLES.provider.credentialsUri);
  if (!uri) return fromEcs(machine, 'provider');
  throw new ExportError(
    `a deploy would get its keys from ${uri.name}, which export does not read. Put the keys in ` +
      'ALIBABA_CLOUD_ACCESS_KEY_ID, ALIBABA_CLOUD_ACCESS_KEY_SECRET and ALIBABA_CLOUD_SECURITY_TOKEN, or pass --profile.',
  );
}

function roleOfProfile(machine: Machine, name: string): string | undefined {
  try {
    return Profiles.read(machine, 'provider')?.roleOf(name);
  } catch {
    // The provider too passes over a file that it cannot read, and goes on with the keys that it has.
    return undefined;
  }
}

function rolesOfDeploy(machine: Machine): Choice['roles'] {
  const roles: Choice['roles'] = [];
  const role = firstSet(machine, VARIABLES.provider.role);
  if (role) roles.push({ roleArn: role.value, origin: role.name });
  const profile = firstSet(machine, VARIABLES.provider.profile);
  const roleArn = profile && roleOfProfile(machine, profile.value);
  if (roleArn) {
    roles.push({ roleArn, origin: `the profile ${JSON.stringify(profile.value)} in ${profile.name}` });
  }
  return roles;
}

/**
 * `profile` is the value of `--profile`. It says which account is meant, whatever a deploy would do. The rest is in
 * the order of Alibaba Cloud's own SDKs. The key variables that only the `aliyun` CLI reads come last, as they do there.
 */
export function findCredentials(machine: Machine, profile?: string): Choice {
  const chosen =
    profile !== undefined && fromProfile(machine, 'export', { name: '--profile', value: profile });
  if (chosen) return { used: chosen, roles: [] };
  const names = VARIABLES.export;
  const usesProfiles = names.noProfile.every((name) => variable(machine, name)?.toLowerCase() !== 'true');
  const used =
    fromKeys(machine, names.keys, names.profile) ??
    refuseSecretWithoutId(machine) ??
    fromOidc(machine) ??
    (usesProfiles ? fromProfile(machine, 'export', firstSet(machine, names.profile)) : undefined) ??
    fromEcs(machine, 'export') ??
    fromKeys(machine, [CLI_KEYS]);
  const ofDeploy = credentialsOfDeploy(machine);
  if (used) return { used, ofDeploy, roles: rolesOfDeploy(machine) };
  throw new ExportError(
    'there are no credentials. Set ALIBABA_CLOUD_ACCESS_KEY_ID and ALIBABA_CLOUD_ACCESS_KEY_SECRET, or run ' +
      '`aliyun configure`. docs/reference/export.md lists the other ways.',
  );
}
