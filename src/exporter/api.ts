// Makes one call through Alibaba Cloud's client, with a time limit and retries.
import { setTimeout as sleep } from 'node:timers/promises';
import { Action, ACTIONS } from './actions';
import { explain, failureOf, isTransient } from './failures';
import { Reply } from './reply';
import { Sdk } from './sdk';

export interface Keys {
  readonly accessKeyId: string;
  readonly accessKeySecret: string;
  readonly securityToken?: string;
}

export interface RetryOptions {
  readonly tries: number;
  /** The longest wait before the second try. It doubles with each further try. */
  readonly firstWaitMs: number;
  readonly timeoutMs: number;
}

export const DEFAULT_RETRIES: RetryOptions = { tries: 7, firstWaitMs: 250, timeoutMs: 15_000 };

export interface Connection {
  readonly sdk: Sdk;
  /** Takes every call, in place of each service's own host. */
  readonly endpoint?: URL;
  readonly retries: RetryOptions;
  /** For the file of an OIDC token. */
  readonly readText: (path: string) => string | undefined;
}

export type Parameters = Record<string, string>;

const NAMING_PARAMETERS = ['PolicyName', 'GroupName', 'RoleName', 'RoleArn'];

export class Api {
  /** Without keys, it can make only the one call that needs no signature. */
  constructor(
    private readonly connection: Connection,
    private readonly keys?: Keys,
  ) {}

  public async call(action: Action, parameters: Parameters = {}, signal?: AbortSignal): Promise<Reply> {
    const { retries, endpoint = new URL(`https://${ACTIONS[action].host}`) } = this.connection;
    for (let tries = 1; ; tries++) {
      signal?.throwIfAborted();
      try {
        return new Reply(action, await this.send(endpoint, action, parameters));
      } catch (error) {
        const failure = failureOf(error);
        if (!isTransient(failure) || tries >= retries.tries) {
          const what = [action, ...NAMING_PARAMETERS.flatMap((key) => parameters[key] ?? [])].join(' ');
          throw explain(action, what, endpoint.host, failure, tries);
        }
      }
      // Wait a random share of the time, so that calls that were throttled together do not retry together.
      const share = 0.5 + Math.random() / 2;
      await sleep(share * retries.firstWaitMs * 2 ** (tries - 1), undefined, { signal });
    }
  }

  private async send({ protocol, host }: URL, action: Action, parameters: Parameters): Promise<unknown> {
    const { sdk, retries } = this.connection;
    const { Config, OpenApiRequest, Params } = sdk.$OpenApiUtil;
    // The client gets keys or nothing. Its own search for credentials would end at the ECS metadata service.
    const client = new sdk.default(
      new Config({
        ...this.keys,
        protocol: protocol.replace(':', ''),
        endpoint: host,
        connectTimeout: retries.timeoutMs,
        readTimeout: retries.timeoutMs,
      }),
    );
    const params = new Params({
      action,
      version: ACTIONS[action].version,
      authType: this.keys ? 'AK' : 'Anonymous',
      style: 'RPC',
      method: 'POST',
      pathname: '/',
      reqBodyType: 'formData',
      bodyType: 'json',
    });
    // A token goes in the body, since servers and proxies log URLs.
    const { OIDCToken, ...query } = parameters;
    const request = new OpenApiRequest({ query, body: OIDCToken ? { OIDCToken } : undefined });
    return (await client.callApi(params, request, {})).body;
  }
}
