import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { preProcessFile } from 'typescript';

const SOURCE = join(__dirname, '..', 'src');

/** Each circle among these files, as a path from a file back to itself. Imports of types count too. */
function circlesIn(texts: Map<string, string>) {
  const importsOf = (file) =>
    preProcessFile(texts.get(file)!, true, true)
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => posix.join(posix.dirname(file), fileName))
      .flatMap((path) => [`${path}.ts`, posix.join(path, 'index.ts')].find((one) => texts.has(one)) ?? []);
  const circles: string[] = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' > '));
    if (done.has(file)) return;
    done.add(file);
    for (const next of new Set(importsOf(file))) visit(next, [...path, file]);
  };
  for (const file of texts.keys()) visit(file, []);
  return circles;
}

test('no source file imports itself through others, not even for a type', () => {
  const files = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' }).filter((one) =>
    one.endsWith('.ts'),
  );
  expect(files).toContain('index.ts');
  const texts = files.map(
    (file) => [file.replaceAll(sep, '/'), readFileSync(join(SOURCE, file), 'utf8')] as const,
  );
  expect(circlesIn(new Map(texts))).toEqual([]);
});

test('the check finds a circle of a type import, a re-export and a folder', () => {
  const texts = {
    'a.ts': "import type { B } from './b';",
    'b/index.ts': "export { B } from './c';",
    'b/c.ts': "export type B = import('../a').A;",
  };
  expect(circlesIn(new Map(Object.entries(texts)))).toEqual(['a.ts > b/index.ts > b/c.ts > a.ts']);
});
