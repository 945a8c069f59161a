import { existsSync, readdirSync } from 'node:fs';
import { posix } from 'node:path';
import { CODE_BLOCK, PAGES, read } from './pages';
import { ROOT } from '../support/scratch';

const NOT_FOR_USERS = ['docs/README.zh-CN.md', 'docs/development.md', 'docs/measurements.md'];

const proseOf = (page) => read(page).replace(CODE_BLOCK, '');

/** As GitHub makes them. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page) =>
  [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    target: path ? posix.join(posix.dirname(page), path) : page,
    anchor,
  }));

const isBroken = ({ target, anchor }) =>
  !existsSync(`${ROOT}/${target}`) || (anchor !== undefined && !anchorsOf(target).includes(anchor));

test("the users' manual has at most 18,000 words, as wc -w counts them", () => {
  const words = PAGES.filter((page) => !NOT_FOR_USERS.includes(page)).flatMap((page) =>
    read(page).match(/\S+/g),
  );
  expect(words.length).toBeLessThanOrEqual(18_000);
});

test.each([...PAGES, 'examples/environments/README.md'])(
  'each link of %s leads to a file and a heading',
  (page) => {
    expect(linksOf(page).filter(isBroken)).toEqual([]);
  },
);

test.each(['README.md', 'docs/README.zh-CN.md'])('%s links to every page', (readme) => {
  const linked = [readme, ...linksOf(readme).map(({ target }) => target)];
  expect(PAGES.filter((page) => !linked.includes(page))).toEqual([]);
});

test('each page that the source names exists', () => {
  const named = (readdirSync(`${ROOT}/src`, { recursive: true }) as string[])
    .filter((path) => path.endsWith('.ts'))
    .flatMap((path) => read(`src/${path}`).match(/docs\/[\w/-]+\.md/g) ?? []);
  expect(named).toContain('docs/reference/export.md');
  expect(named.filter((page) => !PAGES.includes(page))).toEqual([]);
});
