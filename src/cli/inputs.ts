// The flags that every reading command shares, and the models that they lead to.
import { load, Loaded, Stream } from './load';
import { InputError } from '../evaluator/errors';
import { AccountAndCode, Compared, Model } from '../evaluator/model';
import { onlyDataHub } from '../evaluator/scope';
import { Source, supplementOf } from '../readers/detect';
import { Facts } from '../readers/facts';
import { modelsForDrift } from '../readers/models/account-and-code';
import { Additions, modelOf, modelsToCompare } from '../readers/models/make-models';
import { ReadOptions } from '../readers/read-options';
import { stackNameOf } from '../readers/stacks/declarations';
import { sortedSet } from '../util/collections';
import { refuse } from '../util/input';

export interface InputFlags {
  readonly with?: readonly string[];
  readonly unrelated?: readonly string[];
  readonly var?: readonly string[];
  readonly stack?: readonly string[];
  readonly onlyDatahub?: boolean;
}

/** Reads the input anew, as often as `--check` needs it. */
export type SnapshotInput = (options?: ReadOptions) => Promise<Model>;

export const repeatable = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Each may be repeated. `drift` has only the last two, which say how to read stacks. */
export const INPUT_FLAGS = [
  ['with', '<FILE>', 'a GetPolicy or GetRole reply, or an export, for what the input lacks'],
  ['unrelated', '<NAME>', 'a system policy, module or resource that has no bearing on access'],
  ['var', '<[STACK:]NAME=VALUE>', 'the value of a Terraform variable, in one stack or in all'],
  ['stack', '<NAME>', 'read only this stack of cdktf.out; may be repeated'],
] as const;

/** The same flags, as arguments. */
export function inputArguments(flags: InputFlags): string[] {
  const given = INPUT_FLAGS.flatMap(([name]) => (flags[name] ?? []).flatMap((one) => [`--${name}`, one]));
  return flags.onlyDatahub ? [...given, '--only-datahub'] : given;
}

function variableIn(pair: string): [name: string, value: string] {
  const [, stack = '', name, value] = /^([^:=]+:)?(?:var\.)?([\w-]+)=(.*)$/s.exec(pair) ?? [];
  // The value may be a secret.
  if (!name) refuse('--var', pair.split('=')[0], 'is not a pair', 'Use NAME=VALUE, or STACK:NAME=VALUE.');
  return [stack + name, value];
}

export class Inputs {
  private readonly options: ReadOptions;
  private additions?: Promise<Additions>;
  private hasReadStdin: boolean = false;

  constructor(
    private readonly flags: InputFlags,
    private readonly stdin: () => Stream,
    /** Gets the secrets of each input that is read. */
    private readonly secrets: Set<string>,
  ) {
    this.options = {
      variables: new Map(flags.var?.map(variableIn)),
      unrelated: flags.unrelated,
      stacks: flags.stack,
      // An export may show that such a stack leads to access after all.
      skipsUnrelatedStacks: flags.onlyDatahub && !flags.with,
    };
  }

  public async model(path: string, options?: ReadOptions): Promise<Model> {
    const [input] = await this.loadAll([path]);
    return modelOf((await this.read(input, options)).facts, await this.added());
  }

  public async forSnapshot(path: string): Promise<SnapshotInput> {
    const [input] = await this.loadAll([path]);
    return async (options) => {
      const { facts } = await this.read(input, options);
      const model = modelOf(facts, await this.added(), { isForSnapshot: true }).checked();
      return this.flags.onlyDatahub ? onlyDataHub(model) : model;
    };
  }

  /** The two sides of a comparison: two paths, or one plan. */
  public async models(first: string, second: string | undefined): Promise<Compared> {
    const [old, next] = await this.loadAll(second === undefined ? [first] : [first, second]);
    const read = (
      input: Loaded,
      side: 'old' | 'new',
      { stacks, accountId }: Partial<Loaded> = {},
    ): Promise<Source> =>
      this.read(input, { side, otherSide: stacks, accountId, subscriptionsById: !stacks });
    const { facts, before } = await read(old, 'old', next);
    if (next) return modelsToCompare(facts, (await read(next, 'new', old)).facts, await this.added());
    if (before) return modelsToCompare(before(), facts, await this.added());
    throw new InputError(`${first} is not a plan, so it has no before and after. Pass OLD and NEW.`);
  }

  /** An export, and either `cdktf.out` or the states of some stacks. */
  public async accountAndCode(exportPath: string, codePaths: readonly string[]): Promise<AccountAndCode> {
    const [exported, ...code] = await this.loadAll([exportPath, ...codePaths]);
    if (exported.accountId === undefined) {
      throw new InputError(
        `${exportPath} is not an export. Pass the output of \`datahub-access export\` first, and then the code.`,
      );
    }
    const { facts } = await exported.read({});
    const inputs: Facts[] = [];
    for (const [index, input] of code.entries()) {
      const { facts: read } = await this.read(input, {
        accountId: exported.accountId,
        subscriptionsById: true,
      });
      if (read.kind !== 'state' && (read.kind !== 'stacks' || code.length > 1)) {
        throw new InputError(
          `${codePaths[index]} cannot stand for the code here. Pass one cdktf.out, or \`terraform show -json\` of the state of each stack.`,
        );
      }
      inputs.push(read);
    }
    return modelsForDrift(facts, inputs, this.flags.stack !== undefined);
  }

  private load(path: string): Promise<Loaded> {
    if (path === '-' && this.hasReadStdin) {
      throw new InputError('standard input can be read only once. Pass a file for the other.');
    }
    this.hasReadStdin ||= path === '-';
    return load(path, this.stdin);
  }

  private async read(input: Loaded, options?: ReadOptions): Promise<Source> {
    const source = await input.read({ ...this.options, ...options });
    source.secrets?.forEach((secret) => this.secrets.add(secret));
    return source;
  }

  /** Each stack that a flag names must be in one of the inputs. */
  private async loadAll(paths: readonly string[]): Promise<Loaded[]> {
    const inputs: Loaded[] = [];
    for (const path of paths) inputs.push(await this.load(path));
    const stacks = inputs.flatMap((input) => [...(input.stacks ?? [])]);
    const known = sortedSet(stacks.map(([key, config]) => key || stackNameOf(key, config)));
    const fix = known.some(Boolean)
      ? `Use one of ${known.join(', ')}.`
      : 'Leave the stack out, or pass cdktf.out.';
    const check = (flag: string, name?: string): unknown =>
      name === undefined || known.includes(name) || refuse(flag, name, 'is no stack of this input', fix);
    for (const name of this.flags.stack ?? []) check('--stack', name);
    for (const name of this.options.variables!.keys()) check('--var', /^(.*):/s.exec(name)?.[1]);
    return inputs;
  }

  private added(): Promise<Additions> {
    const read = async (): Promise<Additions> => {
      const supplements = [];
      for (const path of this.flags.with ?? []) {
        supplements.push(supplementOf(`--with ${path}`, await (await this.load(path)).read({})));
      }
      return { ...this.options, supplements };
    };
    return (this.additions ??= read());
  }
}
