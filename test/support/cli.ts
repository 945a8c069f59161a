import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { scratch } from './scratch';
import { main } from '../../src/cli/main';

export async function cli(args: string[], { stdin = '', colour = false } = {}) {
  let [out, err] = ['', ''];
  const code = await main(args, {
    stdin: () => Readable.from([Buffer.from(stdin)]),
    out: (text) => (out += text),
    err: (text) => (err += text),
    colour,
  });
  return { code, out, err };
}

export async function cliJson(...args: string[]) {
  const { code, out, err } = await cli([...args, '--format', 'json']);
  if (code === 2) throw new Error(err);
  return { code, ...JSON.parse(out) };
}

const folder = scratch();
let files = 0;

export function file(content: string | Buffer | object) {
  const path = join(folder, `${files++}.json`);
  writeFileSync(
    path,
    typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
  );
  return path;
}

export const TOPICS = 'acs:dhs:*:*:projects/shop/topics/';
export const allow = (Action, Resource, Condition?) => ({ Effect: 'Allow', Action, Resource, Condition });
export const deny = (Action, Resource, Condition?) => ({ Effect: 'Deny', Action, Resource, Condition });
export const documentOf = (...Statement) => ({ Version: '1', Statement });
export const policy = (...statements) => file(documentOf(...statements));

/** The flags of `check` for an operation on a topic of shop. */
export const onTopic = (operation = 'PutRecords', topic = 'orders') =>
  `--operation ${operation} --region cn-hangzhou --project shop --topic ${topic}`.split(' ');

/** A `cdk.tf.json` in which Alice has one policy. */
export function configWith(policyBlock, more: any = {}) {
  const attachment = {
    user_name: 'alice',
    policy_type: 'Custom',
    policy_name: '${alicloud_ram_policy.p.id}',
  };
  return {
    ...more,
    resource: {
      alicloud_ram_policy: { p: policyBlock },
      alicloud_ram_user_policy_attachment: { p: attachment },
      ...more.resource,
    },
  };
}
