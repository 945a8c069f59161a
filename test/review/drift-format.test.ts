// Users commit drift files. If this test fails, an upgrade would fail their scheduled job: change the code back, and
// never the stored file.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, file } from '../support/cli';

const [exported, code, stored] = ['export.json', 'stack.json', 'drift.txt'].map((name) =>
  join(__dirname, '../fixtures/drift-1', name),
);
const text = readFileSync(stored, 'utf8').replaceAll('\r\n', '\n');

test('format 1 is written as it was', async () => {
  expect(await cli(['drift', exported, code])).toMatchObject({ code: 1, out: text });
});

test('a file of format 1 still matches, also as Windows saves it, but not with a line less', async () => {
  const saved = [
    text,
    Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    text.replace(/extra.*\n/, ''),
  ];
  const checks = await Promise.all(
    saved.map((content) => cli(['drift', exported, code, '--check', file(content)])),
  );
  expect(checks.map((one) => one.code)).toEqual([0, 0, 1]);
});

test('format 1 with the scope of --only-datahub is written as it was, and matches without the flag', async () => {
  const scoped = join(__dirname, '../fixtures/drift-1/only-datahub.txt');
  const out = readFileSync(scoped, 'utf8').replaceAll('\r\n', '\n');
  expect(await cli(['drift', exported, code, '--only-datahub'])).toMatchObject({ code: 1, out });
  expect(await cli(['drift', exported, code, '--check', scoped])).toMatchObject({ code: 0 });
});
