// From a PATH argument to the model of its input.
import { createReadStream, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { JsonSyntaxError, parseDocument, parseFile } from './json';
import { STACK_FILE, withFilesBeside } from './stack-files';
import { InputError } from '../evaluator/errors';
import { Parsed } from '../evaluator/policy';
import { decode } from '../readers/decode';
import { fromJson, Source, stackIn } from '../readers/detect';
import { isExport } from '../readers/export/export-file';
import { ReadOptions } from '../readers/read-options';
import { valueAt } from '../readers/resources/values';
import { appFacts } from '../readers/stacks/app';
import { isRecord } from '../util/input';

export const MAX_FILE_MIB = 128;

export type Stream = AsyncIterable<Uint8Array>;

const NO_HCL =
  'this is HCL output, which we do not read. Synthesize without --hcl into a clean folder, or pass a plan.';
const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path, or run `cdktf synth` first.',
  EACCES: 'it may not be read. Check its permissions.',
};

function checkSize(bytes: number): void {
  if (bytes > MAX_FILE_MIB * 2 ** 20) {
    throw new InputError(`it has more than ${MAX_FILE_MIB} MiB. Pass one stack at a time.`);
  }
}

async function parse(stream: Stream): Promise<Parsed> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    checkSize((size += chunk.length));
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  if (bytes.subarray(0, 4).toString('latin1') === 'PK\x03\x04') {
    throw new InputError(
      'this is a binary plan, or another archive. Pass the output of `terraform show -json`.',
    );
  }
  const text = decode(bytes);
  if (/^\s*(terraform|provider\s+"[\w-]+"|resource\s+"\w+"\s+"[\w-]+")\s*\{/.test(text.slice(0, 4096))) {
    throw new InputError(NO_HCL);
  }
  if (text.trim() === '') throw new InputError('it is empty. Check the command that wrote it.');
  if (/^\s*\{\s*"@level"/.test(text.slice(0, 4096))) {
    throw new InputError(
      'this is the log of `terraform plan -json`. Save the plan with -out, and pass `terraform show -json` of it.',
    );
  }
  if (/^\[command\]|\n::(debug|set-output)/.test(text)) {
    throw new InputError(
      'the wrapper of setup-terraform has added lines to it. Give that action `terraform_wrapper: false`.',
    );
  }
  // Such text could pass for one of our own unknown values.
  if (/(\uE000|\\ue000)(\d|\\+u003\d)/i.test(text)) {
    throw new InputError('it holds the private-use character U+E000, which no name in RAM has. Remove it.');
  }
  return parseFile(text);
}

/** An error that already says where it is. */
class LocatedError extends InputError {}

async function readingPath<T>(path: string, work: () => Promise<T> | T): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof LocatedError) throw error;
    if (error instanceof JsonSyntaxError) {
      const { line, column } = error.position;
      throw new LocatedError(`${path}: line ${line}, column ${column}: ${error.message}.`);
    }
    if (error instanceof InputError) throw new LocatedError(`${path}: ${error.message}`);
    const { code, syscall } = error as NodeJS.ErrnoException;
    throw code && syscall
      ? new LocatedError(`${path}: ${SYSTEM_ERRORS[code] ?? `it cannot be read (${code}).`}`)
      : error;
  }
}

function readJson(path: string): Promise<Parsed> {
  return readingPath(path, () => {
    checkSize(statSync(path).size);
    return parse(createReadStream(path, { highWaterMark: 2 ** 20 }));
  });
}

/** The folder of each stack, by its name. The manifest leaves out stacks that an earlier synthesis left behind. */
async function stackFolders(folder: string): Promise<Map<string, string>> {
  const [stacks, manifest] = [join(folder, 'stacks'), join(folder, 'manifest.json')];
  if (!existsSync(stacks)) return new Map([['', folder]]);
  const listed = existsSync(manifest) ? valueAt((await readJson(manifest)).value, 'stacks') : undefined;
  const names = isRecord(listed)
    ? Object.keys(listed)
    : readdirSync(stacks).filter((name) => statSync(join(stacks, name)).isDirectory());
  if (names.length === 0) throw new InputError('it holds no stack. Run `cdktf synth` first.');
  return new Map(names.sort().map((name) => [name, join(stacks, name)]));
}

async function stacksInFolder(folder: string): Promise<Map<string, unknown>> {
  const configs = new Map<string, unknown>();
  for (const [name, stack] of await stackFolders(folder)) {
    if (existsSync(join(stack, 'cdk.tf'))) throw new InputError(NO_HCL);
    if (stack === folder && !existsSync(join(stack, STACK_FILE))) {
      throw new InputError(`this folder has neither stacks nor a ${STACK_FILE}. Pass cdktf.out, or a file.`);
    }
    const { value } = await readJson(join(stack, STACK_FILE));
    if (!isRecord(value)) {
      throw new InputError(`${join(stack, STACK_FILE)} is not a JSON object. Run \`cdktf synth\` again.`);
    }
    configs.set(name, withFilesBeside(value, stack));
  }
  return configs;
}

/** An input that is parsed. The two sides of a comparison look at each other's stacks before either is read. */
export interface Loaded {
  readonly stacks?: ReadonlyMap<string, unknown>;
  /** The account of an export. */
  readonly accountId?: string;
  readonly read: (options: ReadOptions) => Promise<Source>;
}

export function load(path: string, stdin: () => Stream): Promise<Loaded> {
  const label = path === '-' ? 'standard input' : path;
  return readingPath(label, async (): Promise<Loaded> => {
    if (path !== '-' && statSync(path).isDirectory()) {
      const stacks = await stacksInFolder(path);
      const read = (options: ReadOptions): Source => ({ facts: appFacts(stacks, options, parseDocument) });
      return { stacks, read: (options) => readingPath(label, () => read(options)) };
    }
    const parsed = path === '-' ? await parse(stdin()) : await readJson(path);
    return {
      stacks: stackIn(parsed.value),
      accountId: isExport(parsed.value) ? `${parsed.value.accountId}` : undefined,
      read: (options) => readingPath(label, () => fromJson(label, parsed, parseDocument, options)),
    };
  });
}

export function readText(path: string, fixIfMissing: string): Promise<string> {
  return readingPath(path, () => {
    if (!existsSync(path)) throw new InputError(`there is no such file. ${fixIfMissing}`);
    checkSize(statSync(path).size);
    return decode(readFileSync(path));
  });
}
