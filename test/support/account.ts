// An account on the loopback RAM, and ways to export it that can reach nothing else.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { ROOT, scratch } from './scratch';
import { exportAccount } from '../../src/exporter';
import { addAccountReads } from '../deploy/server/account-reads';
import { Gateway } from '../deploy/server/gateway';
import { RamServer } from '../deploy/server/ram-server';

export const KEYS = {
  ALIBABA_CLOUD_ACCESS_KEY_ID: 'dummy-id',
  ALIBABA_CLOUD_ACCESS_KEY_SECRET: 'dummy-secret',
};
export const TRUST = JSON.stringify({
  Version: '1',
  Statement: [{ Effect: 'Allow', Action: 'sts:AssumeRole', Principal: { Service: ['fc.aliyuncs.com'] } }],
});

const open: Account[] = [];
afterEach(() => open.splice(0).forEach((account) => account.stop()));

export class Account {
  static async start(reads: Parameters<typeof addAccountReads>[1] = {}) {
    const server = new RamServer(1);
    addAccountReads(server, reads);
    const ramEndpoint = await server.start();
    const gateway = new Gateway(ramEndpoint);
    const account = new Account(server, ramEndpoint, gateway, await gateway.start());
    open.push(account);
    return account;
  }

  private constructor(
    readonly server: RamServer,
    readonly ramEndpoint: string,
    readonly gateway: Gateway,
    readonly endpoint: string,
  ) {}

  /** Makes a principal such as `User/alice`, if it is new, and attaches policies to it. */
  add(principal: string, ...policies: string[]) {
    const [kind, name] = principal.split('/');
    const settings = {
      User: { Email: `${name}@example.com`, MobilePhone: '86-18600000000' },
      Role: { AssumeRolePolicyDocument: TRUST },
    };
    if (!this.server.principals.has(principal)) this.server.principals.create(kind, name, settings[kind]);
    for (const policy of policies) this.server.principals.get(principal)!.policies.add(policy);
  }

  addPolicy(PolicyName: string, ...Statement: object[]) {
    const PolicyDocument = JSON.stringify({ Version: '1', Statement }, undefined, 1);
    this.server.actions.CreatePolicy({ PolicyName, PolicyDocument });
    return PolicyDocument;
  }

  join(UserName: string, GroupName: string) {
    this.server.actions.AddUserToGroup({ UserName, GroupName });
  }

  /** Exports in this process, with short waits. `files` are all the files that exist. */
  async read({ env = KEYS as object, files = {}, ...options }: any = {}) {
    const { file } = await exportAccount(
      {
        env: { ...env, ALIBABA_CLOUD_ECS_METADATA_DISABLED: 'true' },
        home: '/home/u',
        readText: (path) => files[path.replaceAll('\\', '/')],
      },
      { retries: { tries: 4, firstWaitMs: 2, timeoutMs: 30_000 }, ...options, endpoint: this.endpoint },
    );
    return file;
  }

  /** Runs the compiled command, which inherits no variable and has an empty home. */
  command({
    args = [] as string[],
    env = KEYS as object,
    home = scratch(),
    bin = join(ROOT, 'lib/cli/bin.js'),
  } = {}) {
    const variables = { ...env, HOME: home, USERPROFILE: home, ALIBABA_CLOUD_ECS_METADATA_DISABLED: 'true' };
    return new Promise<{ code: unknown; out: string; err: string }>((resolve) =>
      execFile(
        process.execPath,
        [bin, 'export', '--endpoint', this.endpoint, ...args],
        { env: variables, maxBuffer: 2 ** 28 },
        (error, out, err) => resolve({ code: error?.code ?? 0, out, err }),
      ),
    );
  }

  stop() {
    this.gateway.stop();
    this.server.stop();
  }
}
