import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Testing } from 'cdktf';
import { PlatformStack } from '../fixtures/apps/platform/platform-stack';
import { cli, file } from '../support/cli';
import { ROOT } from '../support/scratch';

test('docs/review.md has the picture of the platform example', async () => {
  const stack = file(Testing.synth(new PlatformStack(Testing.app(), 'platform')));
  const [, picture] = /```mermaid\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/review.md'), 'utf8'))!;
  expect((await cli(['report', stack, '--format', 'mermaid'])).out).toBe(picture);
});
