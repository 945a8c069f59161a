import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EXAMPLES, PLACES } from '../support/alibaba-page';
import { importedPolicy } from '../support/imported';
import { allowed } from '../support/reference';
import { run } from '../support/run';
import { ROOT, scratch } from '../support/scratch';
import { statementsOf } from '../support/stacks';

test.each(EXAMPLES)(
  '%s imports as its construct, and allows the same 27 operations',
  async (_name, page, Grant) => {
    const { exitCode, kinds, resources } = await importedPolicy(...page);
    expect([exitCode, kinds]).toEqual([0, [Grant.name]]);
    const ours = statementsOf(resources);
    expect(PLACES.map((place) => allowed(ours, place).join())).toEqual(
      PLACES.map((place) => allowed(page, place).join()),
    );
  },
);

test('the code of each policy, and that of none, compiles under strict TypeScript', async () => {
  const folder = scratch();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/cdktf-alicloud-datahub-access'));
  for (const name of ['constructs', '@types']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  }
  const other = [{ Effect: 'Allow', Action: 'oss:*', Resource: '*' }];
  const files: string[] = [];
  for (const page of [...EXAMPLES.map(([, statements]) => statements), other]) {
    files.push(`access${files.length}.ts`);
    writeFileSync(join(folder, files.at(-1)!), (await importedPolicy(...page)).code);
  }
  const options =
    '--strict --noUnusedLocals --noUnusedParameters --noEmit --skipLibCheck --module node16 --lib es2022 --types node';
  expect(run(folder, join(ROOT, 'node_modules/.bin/tsc'), [...options.split(' '), ...files])).toBe('');
});
