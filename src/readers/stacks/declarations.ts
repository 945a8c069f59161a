// Decides which of a team's declarations count, and joins them with the flags that say the same.
import { moduleFingerprint } from './module-sources';
import { Declarations, declarationsIn, declaredValueOf, variableText } from './stored-declarations';
import { Doubt } from '../../evaluator/doubt';
import { InputError } from '../../evaluator/errors';
import { HiddenPart } from '../../evaluator/model';
import { fingerprint } from '../../evaluator/unknown-labels';
import { movesIn } from '../../terraform-rules/addresses';
import { sortedSet } from '../../util/collections';
import { Site } from '../accounts/site';
import { isDeclaredUnrelated, ReadOptions, StackOptions } from '../read-options';
import { valueAt } from '../resources/values';

/** The `cdk.tf.json` of some stacks, by their names. A single file has the name ''. */
export type Configs = ReadonlyMap<string, unknown>;

/** The name that a stack gives itself, or else the name of its folder. */
export const stackNameOf = (key: string, config: unknown): string =>
  String(valueAt(config, '//', 'metadata', 'stackName') ?? key);

/** Where the block of an address stands in a stack's JSON. Another name, such as a policy's, has no path. */
function pathOf(name: string): string[] | undefined {
  const path = name.replace(/\[.*/s, '').split('.');
  if (path.length === 1) return undefined;
  if (path[0] === 'module' || path[0] === 'data') return path.slice(0, path[0] === 'data' ? 3 : 2);
  return /^[\w-]+_\w+$/.test(path[0]) ? ['resource', ...path] : undefined;
}

/** Whether a stack may have what a name stands for. A name that is no address may be anywhere. */
const mayHave = (config: unknown, name: string): boolean =>
  valueAt(config, ...(pathOf(name) ?? [])) !== undefined;

const defaultOf = (config: unknown, name: string): string | undefined => {
  const value = valueAt(config, 'variable', name, 'default') ?? undefined;
  return value === undefined ? undefined : variableText(value);
};

/** The value that a stack is meant to have: the declared one, or else the default. */
const usualValue = (config: unknown, name: string): string | undefined =>
  declarationsIn(config).vars.get(name) ?? defaultOf(config, name);

function agreedWith(config: unknown, counterpart: unknown): Declarations {
  const [own, other] = [config, counterpart].map(declarationsIn);
  // A deploy that sets no value takes the default, so a declaration must not hide that the default changes.
  const isAgreed = ([name]: [string, string]): boolean =>
    other.vars.has(name) && defaultOf(config, name) === defaultOf(counterpart, name);
  return {
    account: own.account === other.account ? own.account : undefined,
    vars: new Map([...own.vars].filter(isAgreed)),
    unrelated: own.unrelated.filter((name) => other.unrelated.includes(name)),
  };
}

/**
 * A new stack may repeat what every old stack declares, since that comes from the app. It may also take the account
 * of a stack that is gone, since it may be that stack under a new name.
 */
function countedInNewStack(own: Declarations, oldStacks: Configs, newStacks: Configs): Declarations {
  const old = [...oldStacks.values()].map(declarationsIn);
  const inAccount = [...oldStacks.keys()].filter((_, index) => old[index].account === own.account);
  const keepsAccount = inAccount.length === old.length || inAccount.some((key) => !newStacks.has(key));
  return {
    account: keepsAccount ? own.account : undefined,
    vars: new Map(),
    unrelated: own.unrelated.filter((name) => old.every(({ unrelated }) => unrelated.includes(name))),
  };
}

/** The declarations that count, for the stacks of one input. */
export class AppDeclarations {
  public readonly notes: string[] = [];
  public readonly doubts: Doubt[] = [];
  private readonly counted: ReadonlyMap<string, Declarations>;

  constructor(
    private readonly configs: Configs,
    private readonly options: ReadOptions,
    private readonly chosen: readonly string[],
  ) {
    this.counted = new Map([...configs.keys()].map((key) => [key, this.countedIn(key)]));
    for (const key of chosen) this.reportUncounted(key);
    if (options.side === 'new') for (const key of chosen) this.reportChangedModules(key);
    for (const name of options.variables?.keys() ?? []) this.checkOneValueFits(name);
  }

  public accountOf(key: string): Pick<Site, 'declared' | 'claimed'> {
    const claimed = declarationsIn(this.configs.get(key)).account;
    return { declared: this.counted.get(key)!.account, claimed };
  }

  /** What the declarations of a stack hide. `used` are the variables that the review has needed. */
  public hiddenIn(key: string, used: ReadonlySet<string>): HiddenPart[] {
    const [config, stack] = [this.configs.get(key), this.nameOf(key)];
    const { vars, unrelated } = this.counted.get(key)!;
    const defaults = [...vars]
      .filter(([name, value]) => used.has(name) && value !== (defaultOf(config, name) ?? value))
      .map(([name]) => [name, fingerprint(valueAt(config, 'variable', name, 'default'))])
      .map(([name, found]): HiddenPart => ({ kind: 'default', stack, name, fingerprint: found }));
    const modules = unrelated.flatMap((name): HiddenPart[] => {
      const found = moduleFingerprint(config, name);
      return found ? [{ kind: 'module', stack, name, fingerprint: found }] : [];
    });
    return [...defaults, ...modules];
  }

  /**
   * The names that `--unrelated` would take to say the same. An address that several stacks have keeps its stack,
   * so the snapshot changes when prod adds a module of the name that dev has declared.
   */
  public get unrelated(): string[] {
    const declares = (key: string, name: string): boolean => this.counted.get(key)!.unrelated.includes(name);
    const namesFor = (name: string): string[] => {
      const having = this.chosen.filter((key) => mayHave(this.configs.get(key), name));
      const declaring = having.filter((key) => declares(key, name));
      const needsStack =
        declaring.length < having.length || (having.length > 1 && pathOf(name) !== undefined);
      return needsStack ? declaring.map((key) => `${key}/${name}`) : [name];
    };
    return sortedSet(this.chosen.flatMap((key) => this.counted.get(key)!.unrelated).flatMap(namesFor));
  }

  /** A flag wins over a declaration, and a flag for one stack over a flag for all. */
  public optionsFor(key: string): StackOptions {
    const { vars, unrelated } = this.counted.get(key)!;
    const variables = new Map(vars);
    for (const name of Object.keys(valueAt(this.configs.get(key), 'variable') ?? {})) {
      const value = this.givenFor(key, name);
      if (value !== undefined) variables.set(name, value);
    }
    // A hand-written file may use a variable that it does not declare.
    for (const [name, value] of this.options.variables ?? []) {
      if (!variables.has(name) && this.chosen.includes(key)) variables.set(name, value);
    }
    const flagged = (this.options.unrelated ?? []).map((name) =>
      name.startsWith(`${key}/`) ? name.slice(key.length + 1) : name,
    );
    const declared = [...vars.keys()].filter((name) => this.givenFor(key, name) === undefined);
    return {
      ...this.options,
      variables,
      earlierMoves: movesIn(this.options.side === 'new' && valueAt(this.counterpartOf(key), 'moved')),
      changedVariables: this.changedVariables(key),
      declaredValues: new Map(declared.map((name) => [name, declaredValueOf(this.configs.get(key), name)])),
      unrelated: [...flagged, ...unrelated],
    };
  }

  private nameOf(key: string): string {
    return stackNameOf(key, this.configs.get(key));
  }

  private ownFlag(key: string, name: string): string | undefined {
    const { variables } = this.options;
    return variables?.get(`${key}:${name}`) ?? variables?.get(`${this.nameOf(key)}:${name}`);
  }

  private givenFor(key: string, name: string): string | undefined {
    const usual = usualValue(this.configs.get(key), name);
    const isLikeChosen =
      usual === undefined || this.chosen.some((one) => usualValue(this.configs.get(one), name) === usual);
    return this.ownFlag(key, name) ?? (isLikeChosen ? this.options.variables?.get(name) : undefined);
  }

  private checkOneValueFits(name: string): void {
    const stacks = this.chosen.filter(
      (key) => this.ownFlag(key, name) === undefined && usualValue(this.configs.get(key), name) !== undefined,
    );
    const other = stacks.find(
      (key) => usualValue(this.configs.get(key), name) !== usualValue(this.configs.get(stacks[0]), name),
    );
    if (other === undefined) return;
    throw new InputError(
      `the stacks ${stacks[0]} and ${other} have different values for the variable ${name}, so one value cannot be right for both. ` +
        `Give --var ${stacks[0]}:${name}=VALUE --var ${other}:${name}=VALUE, or add to each stack: DataHubReview.set(stack, { vars: { ${name}: VALUE } }).`,
    );
  }

  /** The same stack on the other side of a comparison. A single file matches an only stack of any name. */
  private counterpartOf(key: string): unknown {
    const { otherSide: others } = this.options;
    if (!others || (key !== '' && !others.has(''))) return others?.get(key);
    if (this.configs.size === 1 && others.size === 1) return [...others.values()][0];
    return [...others].find((other) => stackNameOf(...other) === this.nameOf(key))?.[1];
  }

  /** In a comparison, only what both sides declare counts. Otherwise a change could excuse itself. */
  private countedIn(key: string): Declarations {
    const [config, counterpart] = [this.configs.get(key), this.counterpartOf(key)];
    const own = declarationsIn(config);
    const { otherSide, side } = this.options;
    if (side === 'new') {
      if (counterpart) return agreedWith(config, counterpart);
      if (otherSide) return countedInNewStack(own, otherSide, this.configs);
      // An export, a plan or a state declares nothing. The account only says which stacks to compare with it.
      return { account: own.account, vars: new Map(), unrelated: [] };
    }
    // The old side's word holds for what the change deletes: a whole stack, or a part of one.
    if (!counterpart) return own;
    const agreed = agreedWith(config, counterpart);
    const deleted = own.unrelated.filter((name) => !mayHave(counterpart, name));
    const deletedVars = [...own.vars].filter(
      ([name]) => valueAt(counterpart, 'variable', name) === undefined,
    );
    return {
      account: agreed.account,
      vars: new Map([...agreed.vars, ...deletedVars]),
      unrelated: sortedSet([...agreed.unrelated, ...deleted]),
    };
  }

  /** A deploy takes the declared value, or else the default. So a declaration that comes or goes can change it. */
  private changedVariables(key: string): string[] {
    const sides = [this.configs.get(key), this.counterpartOf(key)];
    return sortedSet(sides.flatMap((config) => [...declarationsIn(config).vars.keys()])).filter((name) => {
      const [own, other] = sides.map((config) => usualValue(config, name));
      const isOpen = !this.counted.get(key)!.vars.has(name) && this.givenFor(key, name) === undefined;
      return isOpen && own !== undefined && other !== undefined && own !== other;
    });
  }

  /** A team's word about one module says nothing about another that takes its address. */
  private reportChangedModules(key: string): void {
    for (const name of this.counted.get(key)!.unrelated) {
      const [next, old] = [this.configs.get(key), this.counterpartOf(key)].map((one) =>
        moduleFingerprint(one, name),
      );
      if (next && old && next !== old && !isDeclaredUnrelated(`${key}/${name}`, this.options)) {
        this.doubts.push(Doubt.of('changedUnrelatedModule', this.nameOf(key), name));
      }
    }
  }

  private reportUncounted(key: string): void {
    const [own, other] = [this.configs.get(key), this.counterpartOf(key)].map(declarationsIn);
    const [counted, stack] = [this.counted.get(key)!, this.nameOf(key)];
    const vars = [...own.vars.keys()].filter(
      (name) =>
        !counted.vars.has(name) &&
        other.vars.get(name) !== own.vars.get(name) &&
        this.givenFor(key, name) === undefined,
    );
    const ignored = [
      ...(own.account === counted.account ? [] : [`the account ${own.account}`]),
      ...vars.map((name) => `the value of ${name}`),
      ...own.unrelated.filter((name) => !counted.unrelated.includes(name)),
    ];
    if (ignored.length > 0) {
      this.notes.push(
        `the ${this.options.side} side alone declares ${ignored.join(', ')} for the stack ${stack}, and a declaration counts only if both sides make it`,
      );
    }
    const changed = this.options.side === 'new' ? this.changedVariables(key) : [];
    this.doubts.push(...changed.map((name) => Doubt.of('newDeclaredValue', stack, name)));
  }
}
