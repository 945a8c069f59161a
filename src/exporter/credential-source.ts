// Where credentials come from, before any call is made to get them.
import { Keys } from './api';

export interface RoleSession {
  readonly roleArn: string;
  readonly sessionName?: string;
}

export type CredentialSource =
  | { readonly kind: 'keys'; readonly keys: Keys }
  | (RoleSession & { readonly kind: 'oidc'; readonly providerArn: string; readonly tokenFile: string })
  | (RoleSession & { readonly kind: 'role'; readonly caller: CredentialSource; readonly externalId?: string })
  | { readonly kind: 'ecs'; readonly roleName: string };

export interface Credentials {
  readonly source: CredentialSource;
  /** For people, such as "the keys in ALICLOUD_ACCESS_KEY". It holds no secret. */
  readonly origin: string;
}

/** What the search for credentials may look at. */
export interface Machine {
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly home: string;
  /** `undefined` if there is no such file. */
  readonly readText: (path: string) => string | undefined;
}
