// The environment variables that name credentials. In each list, the first that is set wins. The provider's order is
// that of its source, in 1.246.0 and 1.289.0. `export` puts ALIBABA_CLOUD_* first, so that a job can read with one
// key and deploy with another.

/** Who reads the variables: this command, or the Terraform provider in a deploy. */
export type Reader = 'export' | 'provider';

export interface KeyVariables {
  readonly id: string;
  readonly secret: string;
  readonly token: string;
}

function keyVariables(prefix: string): KeyVariables {
  return {
    id: `${prefix}_ACCESS_KEY_ID`,
    secret: `${prefix}_ACCESS_KEY_SECRET`,
    token: `${prefix}_SECURITY_TOKEN`,
  };
}

const ALICLOUD_KEYS: KeyVariables = {
  id: 'ALICLOUD_ACCESS_KEY',
  secret: 'ALICLOUD_SECRET_KEY',
  token: 'ALICLOUD_SECURITY_TOKEN',
};

export const KEYS: Record<Reader, readonly KeyVariables[]> = {
  export: [keyVariables('ALIBABA_CLOUD'), ALICLOUD_KEYS, keyVariables('ALIBABACLOUD')],
  provider: [ALICLOUD_KEYS, keyVariables('ALIBABA_CLOUD'), keyVariables('ALIBABACLOUD')],
};

export const PROFILE: Record<Reader, readonly string[]> = {
  export: ['ALIBABA_CLOUD_PROFILE', 'ALICLOUD_PROFILE', 'ALIBABACLOUD_PROFILE'],
  provider: ['ALICLOUD_PROFILE', 'ALIBABA_CLOUD_PROFILE'],
};

export const SDK_FILE = 'ALIBABA_CLOUD_CREDENTIALS_FILE';

export const PROFILE_FILE: Record<Reader, readonly string[]> = {
  export: ['ALIBABA_CLOUD_CONFIG_FILE', 'ALICLOUD_SHARED_CREDENTIALS_FILE', SDK_FILE],
  provider: ['ALICLOUD_SHARED_CREDENTIALS_FILE', SDK_FILE],
};

export const ECS_ROLE: Record<Reader, readonly string[]> = {
  export: ['ALIBABA_CLOUD_ECS_METADATA', 'ALICLOUD_ECS_ROLE_NAME'],
  provider: ['ALICLOUD_ECS_ROLE_NAME', 'ALIBABA_CLOUD_ECS_METADATA'],
};

/** The provider reads these only in an `assume_role` block, which `export` cannot see. */
export const ROLE: readonly string[] = ['ALICLOUD_ASSUME_ROLE_ARN', 'ALIBABA_CLOUD_ROLE_ARN'];

export const CREDENTIALS_URI: readonly string[] = [
  'ALICLOUD_CREDENTIALS_URI',
  'ALIBABA_CLOUD_CREDENTIALS_URI',
];
