// What we can tell about a module from its `source`, without reading it as Terraform does.
import { fingerprint } from '../../evaluator/unknown-labels';
import { sortedSet } from '../../util/collections';
import { valueAt } from '../resources/values';

/** The key under which a stack's JSON holds a function from a local source to its `ModuleContents`. */
export const MODULE_READER = '// module reader';

/** What in a local module, and in the local modules that it calls, may bear on access. */
export interface ModuleContents {
  /** A fingerprint of all their files, if one of them has a RAM resource. */
  readonly filesWithRam?: string;
  readonly remoteSources: readonly string[];
}

export const isLocalSource = (source: string): boolean => /^(\.{0,2}|[A-Za-z]:)[/\\]/.test(source);

/**
 * Tells the module that a team has declared unrelated from another one at the same address. A new version is the
 * same module, and so is a local one after an edit, unless it has RAM resources.
 */
export function moduleFingerprint(config: unknown, address: string): string | undefined {
  const [, name = ''] = /^module\.([\w-]+)/.exec(address) ?? [];
  const source = valueAt(config, 'module', name, 'source');
  if (typeof source !== 'string') return undefined;
  const read = valueAt(config, MODULE_READER);
  const isLocal = isLocalSource(source);
  const { filesWithRam, remoteSources }: ModuleContents =
    isLocal && typeof read === 'function' ? read(source) : { remoteSources: isLocal ? [] : [source] };
  // A URL may have a version after its "?", and a token before its "@".
  const places = remoteSources.map((one) => one.replace(/\?.*/s, '').replace(/\/\/[^/]*@/, '//'));
  return fingerprint([filesWithRam, sortedSet(places)]);
}

/** Whether the module's block changes whenever its files do: by an exact version, or by the hash of CDKTF's copy. */
export function isPinned(block: unknown): boolean {
  const source = `${valueAt(block, 'source')}`;
  return isLocalSource(source)
    ? /^\.\/assets\/[^/]+\/[0-9A-F]{32}(\/|$)/.test(source)
    : /^(=\s*)?v?\d+\.\d+\.\d+[\w.+-]*$/.test(`${valueAt(block, 'version')}`) ||
        /[?&]ref=(v?\d+\.\d+\.\d+[\w.+-]*|[0-9a-f]{7,40})(&|$)/.test(source);
}
