// Reads the stacks of an app together, since they refer to each other and may share accounts.
import { AppDeclarations, Configs, stackNameOf } from './declarations';
import { Evaluator } from './hcl/evaluator';
import { StackReader } from './one-stack';
import { StackSites } from './stack-sites';
import { InputDetails } from '../../evaluator/model';
import { fingerprint } from '../../evaluator/unknown-labels';
import { stackWithoutLocalCredentials } from '../accounts/local-credentials';
import { ReadOptions } from '../read-options';
import { Resources } from '../resources/resource';
import { subscriptionNamesIn } from '../resources/streams';
import { valueAt } from '../resources/values';

function printableDefaults({ name: stack, config }: Evaluator): InputDetails['variables'] {
  return Object.entries(valueAt(config, 'variable') ?? {}).map(([name, block]) => {
    const value = valueAt(block, 'default');
    const isSensitive = Boolean(valueAt(block, 'sensitive'));
    const isSecret = isSensitive || /secret|password|token|key/i.test(name);
    const text = isSecret ? `a hidden value (${fingerprint(value).slice(0, 4)})` : JSON.stringify(value);
    return { stack, name, text: value === undefined ? 'none' : text, isSensitive };
  });
}

export class StackConfigs {
  public readonly sites: StackSites;
  private readonly evaluators: Map<string, Evaluator> = new Map();
  private readonly chosen: readonly string[];
  private readonly declarations: AppDeclarations;

  constructor(
    stacks: Configs,
    private readonly options: ReadOptions = {},
  ) {
    this.chosen = [...stacks.keys()].filter((key) => key === '' || (options.stacks?.includes(key) ?? true));
    this.declarations = new AppDeclarations(stacks, options, this.chosen);
    const allStacks = (): Evaluator[] => [...this.evaluators.values()];
    for (const [key, given] of stacks) {
      const own = this.declarations.optionsFor(key);
      const config = stackWithoutLocalCredentials(given, own);
      this.evaluators.set(key, new Evaluator(stackNameOf(key, given), config, own, allStacks));
    }
    this.sites = new StackSites(this.evaluators, (key) => this.declarations.accountOf(key));
  }

  public evaluator(stack: string): Evaluator {
    return this.evaluators.get(stack)!;
  }

  public read(): Resources {
    const { chosen, sites, declarations } = this;
    const readers = chosen.map(
      (key) => new StackReader(key, chosen.length > 1 ? `${key}/` : '', this.evaluator(key), sites),
    );
    // A stack without resources still has an account, which it may declare.
    const placed = new Set(sites.all.map(({ stack }) => stack));
    for (const stack of chosen.filter((one) => !placed.has(one))) sites.siteOf(stack);
    const namesOfVariables = (key: string, { name: stack, config }: Evaluator): string[] =>
      Object.keys(valueAt(config, 'variable') ?? {}).flatMap((name) => [
        name,
        `${key}:${name}`,
        `${stack}:${name}`,
      ]);
    return {
      kind: 'stacks',
      resources: readers.flatMap(({ resources }) => resources),
      replaced: [],
      choosesTexts: !this.options.asStored,
      stacks: chosen,
      unread: readers.flatMap(({ unread }) => unread),
      sites: sites.all,
      joins: [...sites.joins.values()],
      credentials: sites.credentials,
      variables: chosen.flatMap((key) => printableDefaults(this.evaluator(key))),
      hiddenByDeclarations: chosen.flatMap((key) =>
        declarations.hiddenIn(key, this.evaluator(key).usedVariables),
      ),
      declaredVariables: [...this.evaluators].flatMap((entry) => namesOfVariables(...entry)),
      // Only a comparison needs these, and the variables that they use must not count as used above.
      streams: this.options.side && readers.flatMap((reader) => reader.streams()),
      forgotten: readers.flatMap((reader) => reader.removed((destroy) => destroy === 'false')),
      subscriptionNames: [...this.evaluators.values()].flatMap(({ config }) => subscriptionNamesIn(config)),
      unrelated: declarations.unrelated,
      notes: declarations.notes,
      doubts: declarations.doubts,
    };
  }
}
