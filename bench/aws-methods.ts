import { User } from 'aws-cdk-lib/aws-iam';
import { Stream } from 'aws-cdk-lib/aws-kinesis';
import { App, Stack } from 'aws-cdk-lib/core';
import { topicsWithUsers } from './workload';

const [outdir, count] = process.argv.slice(2);
const context = { '@aws-cdk/aws-iam:minimizePolicies': true, '@aws-cdk/core:stackResourceLimit': 0 };
const app = new App({ outdir, context });
const stack = new Stack(app, 'bench');

const users: Record<string, User> = {};
const user = (name: string): User => (users[name] ??= new User(stack, name, { userName: name }));
for (const [name, publisher, reader] of topicsWithUsers(Number(count))) {
  const stream = new Stream(stack, name, { streamName: name });
  stream.grantWrite(user(publisher));
  stream.grantRead(user(reader));
}
app.synth();
