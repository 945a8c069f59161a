// The pages of the manual, and the parts of a page that tests read.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/scratch';

const pagesIn = (folder) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `${folder}/${name}`);

export const PAGES = ['README.md', ...pagesIn('docs'), ...pagesIn('docs/reference')];

export const read = (path) => readFileSync(join(ROOT, path), 'utf8').replaceAll('\r\n', '\n');

export const CODE_BLOCK = /^( *)```(\w*)\n([^]*?)^\1```$/gm;

/** `file` is the name that a line such as "`main.ts`:" gives to the block after it. */
export function blocksOf(page, language?) {
  const text = read(page);
  return [...text.matchAll(CODE_BLOCK)]
    .map(({ 2: lang, 3: code, index }) => {
      const before = text.slice(0, index);
      const heading = [...before.matchAll(/^#+ (.*)/gm)].at(-1)![1];
      const file = /\n`([\w.]+)`:\n\n$/.exec(before)?.[1];
      return { language: lang, code, heading, file, line: before.split('\n').length };
    })
    .filter((block) => block.language === (language ?? block.language));
}

/** The calls of our command in a `console` block, each with a pattern for its output. A line "…" stands for any lines. */
export function commandsIn(code) {
  const calls = code.replace(/\\\n */g, '').matchAll(/^\$ npx datahub-access (.*)\n((?:(?!\$ ).*\n)*)/gm);
  return [...calls].map(([, line, output]) => {
    const escaped = output.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
    return { args: line.split(' '), output: new RegExp(`^${escaped.replaceAll('…\n', '[^]*')}$`) };
  });
}
