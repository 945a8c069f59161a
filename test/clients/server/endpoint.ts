// A loopback DataHub for one principal. Clients share caches by endpoint, so each run of a client gets its own.
import { once } from 'node:events';
import { createServer, IncomingMessage } from 'node:http';
import { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { Request, ROUTES } from './routes';
import { ApiError, Topic } from './topic';
import { decompress, frame, unframe } from './wire';
import { allows } from '../../support/reference';

export const DUMMY_KEY = { accessId: 'dummy-id', accessKey: 'dummy-secret' };

const PATH = /^\/(projects\/\w+\/topics\/\w+)(?:\/(shards|subscriptions)(?:\/(\w+))?(\/offsets)?)?$/;
const PROTOCOLS: Record<string, Request['protocol']> = {
  'application/x-protobuf': 'protobuf',
  'application/x-binary': 'batch',
};

export interface Access {
  readonly statements: any[];
  /** By default, a call whose action nobody knows is allowed. */
  readonly deniesUnknownActions?: boolean;
  /** The account that a deploy has filled. Without it, every topic and subscription exists. */
  readonly deployed?: { readonly region: string; readonly accountId: string; has(path: string): boolean };
}

export class Endpoint {
  readonly calls: {
    call: string;
    action?: string;
    resource: string;
    protocol: string;
    isAllowed: boolean;
  }[] = [];
  /** Requests that the server did not understand. A client could hide these by retrying or ignoring them. */
  readonly faults: string[] = [];

  private readonly server = createServer((request, response) => {
    const send = (status: number, answer: object | void) => {
      const isBinary = Buffer.isBuffer(answer);
      response.writeHead(status, {
        'content-type': isBinary ? request.headers['content-type'] : 'application/json',
        'x-datahub-request-id': String(this.calls.length),
      });
      response.end(isBinary ? frame(answer) : JSON.stringify(answer ?? {}));
    };
    this.answer(request).then(
      (answer) => send(200, answer),
      (error) => {
        if (!(error instanceof ApiError)) {
          this.faults.push(`${request.method} ${request.url}: ${error.stack}`);
        }
        send(error.status ?? 500, {
          ErrorCode: error.code ?? 'InternalServerError',
          ErrorMessage: error.message,
        });
      },
    );
  });

  constructor(
    private readonly topic: Topic,
    private readonly access: Access,
  ) {
    // A client may send a request just as an idle connection closes, and would then fail by chance.
    this.server.keepAliveTimeout = 0;
  }

  /** Returns the URL. */
  async start(): Promise<string> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  stop() {
    this.server.close().closeAllConnections();
  }

  private async answer(request: IncomingMessage) {
    const { method, url, headers } = request;
    if (!headers.authorization?.startsWith(`DATAHUB ${DUMMY_KEY.accessId}:`)) {
      throw new Error('Not the dummy key.');
    }
    const sent = await buffer(request);
    const bytes = headers['content-encoding'] === 'lz4' ? decompress(sent) : sent;
    const protocol = PROTOCOLS[headers['content-type']!] ?? 'json';
    const body = protocol === 'json' ? JSON.parse(String(bytes) || '{}') : unframe(bytes);

    const [, topicPath, level = '', id, offsets = ''] = PATH.exec(url!) ?? [];
    const verb = headers['x-datahub-request-action'] ?? body.Action ?? '';
    const key = `${method} /${level}${id ? '/ID' : ''}${offsets} ${verb.toLowerCase()}`.trim();
    if (!topicPath || !ROUTES[key]) throw new Error(`No route for "${key}".`);

    const { call, action, answer } = ROUTES[key];
    const path = level === 'subscriptions' ? `${topicPath}/subscriptions/${id}` : topicPath;
    const { deployed } = this.access;
    if (deployed && !deployed.has(path)) throw new Error(`"${path}" was not deployed.`);
    const resource = `acs:dhs:${deployed?.region ?? 'cn-hangzhou'}:${deployed?.accountId ?? '12121312'}:${path}`;
    const isAllowed = action
      ? allows(this.access.statements, { action, resource, context: {} })
      : !this.access.deniesUnknownActions;
    this.calls.push({ call, action, resource, protocol, isAllowed });
    if (!isAllowed) throw new ApiError(403, 'NoPermission', 'No permission, authentication failed in ram');
    return answer({ topic: this.topic, protocol, body, shardId: id });
  }
}
