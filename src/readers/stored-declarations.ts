// Reads what `DataHubReview.set` has stored in one stack. Every later release must read version 1.
import { valueAt } from './hcl/values';
import { InputError } from '../evaluator/errors';
import { describeValue, isRecord } from '../util/input';

export interface Declarations {
  readonly account?: string;
  /** As `-var` takes them. */
  readonly vars: ReadonlyMap<string, string>;
  readonly unrelated: readonly string[];
}

export const variableText = (value: unknown): string =>
  typeof value === 'string' ? value : JSON.stringify(value);

/** The variables of a stack for which a team may declare a value. */
export const plainVariablesOf = (config: unknown): string[] =>
  Object.keys(valueAt(config, 'variable') ?? {}).filter(
    (name) => !valueAt(config, 'variable', name, 'sensitive'),
  );

/** The key under which a stack's JSON lists its local modules whose files have resources that bear on access. */
export const MODULES_WITH_RAM = '// modules with RAM';

const modulesWithRam = (config: unknown): string[] => (valueAt(config, MODULES_WITH_RAM) as string[]) ?? [];

/** The declarations of a stack, less those that its files show to be false. */
export function declarationsIn(config: unknown): Declarations {
  const stored = storedDeclarations(config);
  const isFalse = (name: string): boolean => modulesWithRam(config).includes(name.split('[')[0]);
  return { ...stored, unrelated: stored.unrelated.filter((name) => !isFalse(name)) };
}

export function storedDeclarations(config: unknown): Declarations {
  const stored = valueAt(config, '//', 'datahub-access') ?? { version: 1 };
  const {
    version,
    account,
    vars = {},
    unrelated = [],
  } = isRecord(stored) ? stored : ({} as Record<string, unknown>);
  if (version !== 1) {
    throw new InputError(
      `its declarations have version ${describeValue(version)}, and this release reads version 1. Upgrade the package.`,
    );
  }
  const isAccount =
    account === undefined || (typeof account === 'string' && /^[A-Za-z0-9][\w.-]*$/.test(account));
  if (
    !isAccount ||
    !isRecord(vars) ||
    !Array.isArray(unrelated) ||
    unrelated.some((one) => typeof one !== 'string')
  ) {
    throw new InputError('the declarations under "//" are damaged. Run `cdktf synth` again.');
  }
  const secret = Object.keys(vars).find((name) => valueAt(config, 'variable', name, 'sensitive'));
  if (secret) throw new InputError(`the variable ${secret} is sensitive. Take it out of DataHubReview.set.`);
  return {
    account,
    unrelated,
    vars: new Map(Object.entries(vars).map(([name, value]) => [name, variableText(value)])),
  };
}
