export function isAccountId(text: string | undefined): boolean {
  return text !== undefined && /^\d+$/.test(text);
}

/** The account that the settings of an alicloud provider name outright, if they do. */
export function namedAccount(settings: Record<string, unknown>): string | undefined {
  const roles = [settings.assume_role, settings.assume_role_with_oidc].flat() as (
    { role_arn?: unknown } | undefined
  )[];
  const arn = roles.find((role) => role?.role_arn)?.role_arn;
  const account = arn === undefined ? settings.account_id : (/^acs:ram::(\d+):/.exec(`${arn}`)?.[1] ?? arn);
  return account === undefined ? undefined : `${account}`;
}

/** The other settings that decide which account a provider reaches. They may be secret. */
export const CREDENTIAL_SETTINGS = [
  'profile',
  'access_key',
  'ecs_role_name',
  'credentials_uri',
  'shared_credentials_file',
];

export function credentialsOf(settings: Record<string, unknown>): unknown[] {
  return CREDENTIAL_SETTINGS.flatMap((key) => (settings[key] === undefined ? [] : [key, settings[key]]));
}
