// As much of RAM's API as the provider calls, on loopback, with RAM's quotas and error codes.
import { createServer } from 'node:http';
import { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { SYSTEM_POLICIES } from '../support/reference';

class RamError extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
  ) {
    super(code);
  }
}

function must(condition, status, code) {
  if (!condition) throw new RamError(status, code);
}

function checked(document) {
  must(Buffer.byteLength(document) <= 6144, 400, 'InvalidParameter.PolicyDocument.Length');
  try {
    const { Version, Statement } = JSON.parse(document);
    if (Version === '1' && Statement.length > 0) return document;
  } catch {
    // Refused below.
  }
  throw new RamError(400, 'MalformedPolicyDocument');
}

export class RamServer {
  readonly policies = new Map<string, { versions: string[]; description: string; tags: any[] }>();
  /** For each principal that exists, as `User/alice`, the names of its policies. */
  readonly attached = new Map<string, Set<string>>();
  /** Whether to refuse a call, given its parameters. */
  failWhen?: (call: any) => boolean;
  /** The action that takes a second longer than the others. */
  slowAction?: string;
  /** Called after every change. */
  onChange?: () => void;
  readonly refusals: string[] = [];
  private readonly delays: number[];
  private calls = 0;
  private readonly server = createServer((request, response) => void this.serve(request, response));

  constructor(seed: number, principals: string[]) {
    this.delays = fc.sample(fc.nat(150), { seed, numRuns: 997, unbiased: true });
    for (const principal of principals) this.attached.set(principal, new Set());
  }

  async start() {
    await new Promise<void>((resolve) => this.server.listen(0, '127.0.0.1', resolve));
    return `127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  stop() {
    this.server.closeAllConnections();
    this.server.close();
  }

  documentsOf(...principals: string[]): string[] {
    return principals
      .flatMap((principal) => [...this.attached.get(principal)!])
      .map(
        (name) =>
          this.policies.get(name)?.versions.at(-1) ?? JSON.stringify({ Statement: SYSTEM_POLICIES[name] }),
      );
  }

  private async serve(request, response) {
    const query = new URL(request.url, 'http://127.0.0.1').searchParams;
    const call: any = Object.fromEntries([...query, ...new URLSearchParams(await text(request))]);
    call.Action ??= request.headers['x-acs-action'];
    const writes = !/^(Get|List)/.test(call.Action);
    if (writes) await setTimeout(this.delays[this.calls++ % this.delays.length]);
    if (call.Action === this.slowAction) await setTimeout(1000);
    let [status, body] = [200, {}];
    try {
      must(!this.failWhen?.(call), 403, 'NoPermission');
      body = this.answer(call) ?? {};
      if (writes) this.onChange?.();
    } catch (error) {
      const { status: given = 400, code = String(error) } = error as RamError;
      [status, body] = [given, { Code: code, Message: code }];
      if (writes) this.refusals.push(code);
    }
    response
      .writeHead(status, { 'content-type': 'application/json' })
      .end(JSON.stringify({ RequestId: 'r', ...body }));
  }

  private policy(name) {
    must(this.policies.has(name), 404, 'EntityNotExist.Policy');
    return this.policies.get(name)!;
  }

  private answer(call): object | void {
    const { Action, PolicyName } = call;
    const [, verb, kind] = /^(AttachPolicyTo|DetachPolicyFrom|ListPoliciesFor)(\w+)$/.exec(Action) ?? [];
    if (verb) return this.answerForPrincipal(verb, kind, call);
    switch (Action) {
      case 'CreatePolicy':
        must(/^[A-Za-z0-9-]{1,128}$/.test(PolicyName), 400, 'InvalidParameter.PolicyName.InvalidChars');
        must(!this.policies.has(PolicyName), 409, 'EntityAlreadyExists.Policy');
        must(this.policies.size < 1500, 409, 'LimitExceeded.Policy');
        this.policies.set(PolicyName, {
          versions: [checked(call.PolicyDocument)],
          description: call.Description,
          tags: JSON.parse(call.Tag ?? '[]'),
        });
        return { Policy: { PolicyName } };
      case 'CreatePolicyVersion': {
        const { versions } = this.policy(PolicyName);
        const rotates = call.RotateStrategy === 'DeleteOldestNonDefaultVersionWhenLimitExceeded';
        must(versions.length < 5 || rotates, 409, 'LimitExceeded.Policy.Version');
        if (versions.push(checked(call.PolicyDocument)) > 5) versions.shift();
        return undefined;
      }
      case 'UpdatePolicyDescription':
        this.policy(PolicyName).description = call.NewDescription;
        return undefined;
      case 'GetPolicy': {
        const { versions, description } = this.policy(PolicyName);
        return {
          Policy: { PolicyName, PolicyType: 'Custom', Description: description },
          DefaultPolicyVersion: { PolicyDocument: versions.at(-1) },
        };
      }
      case 'ListTagResources': {
        const { tags } = this.policy(JSON.parse(call.ResourceNames)[0]);
        return { TagResources: tags.map(({ Key, Value }) => ({ TagKey: Key, TagValue: Value })) };
      }
      case 'DeletePolicy':
        this.policy(PolicyName);
        for (const [principal, names] of this.attached) {
          must(!names.has(PolicyName), 409, `DeleteConflict.Policy.${principal.split('/')[0]}`);
        }
        this.policies.delete(PolicyName);
        return undefined;
      default:
        throw new RamError(404, `InvalidAction.NotFound.${Action}`);
    }
  }

  private answerForPrincipal(verb, kind, call): object | void {
    const names = this.attached.get(`${kind}/${call[`${kind}Name`]}`)!;
    const typeOf = (name) => (name in SYSTEM_POLICIES ? 'System' : 'Custom');
    must(names, 404, `EntityNotExist.${kind}`);
    if (verb === 'ListPoliciesFor') {
      return {
        Policies: { Policy: [...names].map((name) => ({ PolicyName: name, PolicyType: typeOf(name) })) },
      };
    }
    if (verb === 'DetachPolicyFrom') {
      return must(names.delete(call.PolicyName), 404, `EntityNotExist.${kind}.Policy`);
    }
    must(typeOf(call.PolicyName) === call.PolicyType, 404, 'EntityNotExist.Policy');
    must(!names.has(call.PolicyName), 409, `EntityAlreadyExists.${kind}.Policy`);
    if (call.PolicyType === 'Custom') {
      this.policy(call.PolicyName);
      must(
        [...names].filter((name) => typeOf(name) === 'Custom').length < 10,
        409,
        `LimitExceeded.${kind}.Policy`,
      );
    }
    names.add(call.PolicyName);
  }
}
