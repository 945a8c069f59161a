// The environment variables that name credentials. In each list, the first that is set wins. The provider's order is
// that of its source, in 1.246.0 and 1.289.0. `export` puts ALIBABA_CLOUD_* first, so that a job can read with one
// key and deploy with another.
import { Machine } from './credential-source';

/** One spelling of the variables for a key's id, its secret and an STS token. */
export type KeyVariables = Readonly<Record<'id' | 'secret' | 'token', string>>;

function keyVariables(prefix: string): KeyVariables {
  return {
    id: `${prefix}_ACCESS_KEY_ID`,
    secret: `${prefix}_ACCESS_KEY_SECRET`,
    token: `${prefix}_SECURITY_TOKEN`,
  };
}

/** The provider does not read this id or this secret. The `aliyun` CLI does, after its profile. */
export const CLI_KEYS = keyVariables('ALICLOUD');

const PROVIDER_KEYS = { ...CLI_KEYS, id: 'ALICLOUD_ACCESS_KEY', secret: 'ALICLOUD_SECRET_KEY' };

export const SDK_FILE = 'ALIBABA_CLOUD_CREDENTIALS_FILE';

/** By who reads them: this command, or the Terraform provider in a deploy. */
export const VARIABLES = {
  export: {
    keys: [keyVariables('ALIBABA_CLOUD'), PROVIDER_KEYS, keyVariables('ALIBABACLOUD')],
    profile: ['ALIBABA_CLOUD_PROFILE', 'ALICLOUD_PROFILE', 'ALIBABACLOUD_PROFILE'],
    profileFile: ['ALIBABA_CLOUD_CONFIG_FILE', 'ALICLOUD_SHARED_CREDENTIALS_FILE', SDK_FILE],
    ecsRole: ['ALIBABA_CLOUD_ECS_METADATA', 'ALICLOUD_ECS_ROLE_NAME'],
    // If one of these is "true", `export` takes no profile but that of `--profile`.
    noProfile: ['ALIBABA_CLOUD_CLI_PROFILE_DISABLED', 'ALIBABA_CLOUD_IGNORE_PROFILE'],
  },
  provider: {
    keys: [PROVIDER_KEYS, keyVariables('ALIBABA_CLOUD'), keyVariables('ALIBABACLOUD')],
    profile: ['ALICLOUD_PROFILE', 'ALIBABA_CLOUD_PROFILE'],
    profileFile: ['ALICLOUD_SHARED_CREDENTIALS_FILE', SDK_FILE],
    ecsRole: ['ALICLOUD_ECS_ROLE_NAME', 'ALIBABA_CLOUD_ECS_METADATA'],
    // The provider reads these only in an `assume_role` block, which `export` cannot see.
    role: ['ALICLOUD_ASSUME_ROLE_ARN', 'ALIBABA_CLOUD_ROLE_ARN'],
    credentialsUri: ['ALICLOUD_CREDENTIALS_URI', 'ALIBABA_CLOUD_CREDENTIALS_URI'],
  },
};

export type Reader = keyof typeof VARIABLES;

/** An empty variable counts as unset, as when a CI system fills in a secret that does not exist. */
export function variable({ env }: Machine, name: string): string | undefined {
  return env[name]?.trim() || undefined;
}

export type Setting = Readonly<Record<'name' | 'value', string>>;

/** The first of these variables that is set. */
export function firstSet(machine: Machine, names: readonly string[]): Setting | undefined {
  return names.map((name) => ({ name, value: variable(machine, name) ?? '' })).find(({ value }) => value);
}
