// What the suites of streams and principals share.
import { App, TerraformStack } from 'cdktf';
import { AlicloudProvider } from '../../src';

export function newStack(app: App, id = 'shop') {
  const stack = new TerraformStack(app, id);
  new AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });
  return stack;
}

/** Each call to DataHub in words, such as `DeleteTopic shop/orders`, and each call to RAM by its action. */
export const described = (calls): string[] =>
  calls.map(({ Action, names }) => (names ? `${Action} ${names.slice(0, 2).join('/')}` : Action));

/** Terraform's output on one line, since it breaks its messages at any space. */
export const unwrapped = (output: string) => output.replace(/\s+/g, ' ');
