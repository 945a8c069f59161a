// As much of RAM and DataHub as the provider calls, on loopback. This file has the HTTP, the delays and the
// failures on demand; the files beside it have the calls.
import { createServer } from 'node:http';
import { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { ApiError, must } from './api-error';
import { attachmentActions } from './attachments';
import { DataHub, dataHubCall } from './datahub';
import { Policies } from './policies';
import { ACCOUNT_ID, Principals } from './principals';

async function callOf(request) {
  const [{ pathname, searchParams }, body] = [new URL(request.url, 'http://127.0.0.1'), await text(request)];
  if (pathname !== '/') return dataHubCall(request.method, pathname, body);
  const parameters = Object.fromEntries([...searchParams, ...new URLSearchParams(body)]);
  return { Action: request.headers['x-acs-action'], ...parameters };
}

export class RamServer {
  readonly policies = new Policies();
  readonly principals = new Principals();
  readonly dataHub = new DataHub();
  /** For each action, what answers a call's parameters. */
  readonly actions: Record<string, (call: any) => object | void> = {
    ...this.policies.actions((name) =>
      [...this.principals].filter(([, one]) => one.policies.has(name)).map(([key]) => key.split('/')[0]),
    ),
    ...this.principals.actions(),
    ...attachmentActions(this.principals, this.policies),
    ...this.dataHub.actions(),
  };
  /** Whether to refuse a call, given its parameters. */
  failWhen?: (call: any) => boolean;
  /** Whether changes take a random time, which varies their order. */
  delayed = true;
  /** The action that takes a second longer than the others. */
  slowAction?: string;
  /** Called after every change, with the call that made it. */
  onChange?: (call: any) => void;
  /** The codes of the changes that were refused. */
  readonly refusals: string[] = [];
  private readonly delays: number[];
  private calls = 0;
  private readonly server = createServer((request, response) => void this.serve(request, response));

  /** `existing` are the principals that it starts with, as in `User/alice`. */
  constructor(seed: number, existing: string[] = [], accountId = ACCOUNT_ID) {
    this.principals.accountId = accountId;
    this.delays = fc.sample(fc.nat(150), { seed, numRuns: 997, unbiased: true });
    for (const [kind, name] of existing.map((key) => key.split('/'))) this.principals.create(kind, name);
  }

  async start() {
    await new Promise<void>((resolve) => this.server.listen(0, '127.0.0.1', resolve));
    return `127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  stop() {
    this.server.closeAllConnections();
    this.server.close();
  }

  /** The documents attached to those of the principals that exist. */
  documentsOf(...principals: string[]): string[] {
    return principals
      .flatMap((principal) => [...(this.principals.get(principal)?.policies ?? [])])
      .map((name) => this.policies.documentOf(name));
  }

  /** The documents in force for a user: its own, and those of its groups. */
  documentsForUser(name: string): string[] {
    const groups = [...(this.principals.get(`User/${name}`)?.groups ?? [])];
    return this.documentsOf(`User/${name}`, ...groups.map(({ fields }) => `Group/${fields.GroupName}`));
  }

  private async serve(request, response) {
    const call = await callOf(request);
    const writes = !/^(Get|List)/.test(call.Action);
    if (writes && this.delayed) await setTimeout(this.delays[this.calls++ % this.delays.length]);
    if (call.Action === this.slowAction) await setTimeout(1000);
    let [status, body] = [200, {}];
    try {
      must(!this.failWhen?.(call), 403, 'NoPermission');
      must(Object.hasOwn(this.actions, call.Action), 404, `InvalidAction.NotFound.${call.Action}`);
      body = this.actions[call.Action](call) ?? {};
      if (writes) this.onChange?.(call);
    } catch (error) {
      const { status: given = 400, code = String(error) } = error as ApiError;
      // RAM's names for the two, and DataHub's.
      [status, body] = [given, { Code: code, Message: code, ErrorCode: code, ErrorMessage: code }];
      if (writes) this.refusals.push(code);
    }
    response
      .writeHead(status, { 'content-type': 'application/json' })
      .end(JSON.stringify({ RequestId: 'r', ...body }));
  }
}
