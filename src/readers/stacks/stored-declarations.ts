// Reads what `DataHubReview.set` has stored in one stack. Every later release must read version 1.
import { InputError } from '../../evaluator/errors';
import { describeValue, isRecord } from '../../util/input';
import { asJson, valueAt } from '../resources/values';

export interface Declarations {
  readonly account?: string;
  /** As `-var` takes them. */
  readonly vars: ReadonlyMap<string, string>;
  readonly unrelated: readonly string[];
}

export const variableText = (value: unknown): string =>
  typeof value === 'string' ? value : JSON.stringify(value);

/** The declared value of a variable, as JSON. */
export const declaredValueOf = (config: unknown, name: string): unknown =>
  valueAt(config, '//', 'datahub-access', 'vars', name);

export function declarationsIn(config: unknown): Declarations {
  const stored = valueAt(config, '//', 'datahub-access') ?? { version: 1 };
  const { version, account, vars = {}, unrelated = [] } = asJson(stored);
  if (version !== 1) {
    throw new InputError(
      `its declarations have version ${describeValue(version)}, and this release reads version 1. Upgrade the package.`,
    );
  }
  const isAccount =
    account === undefined || (typeof account === 'string' && /^[A-Za-z0-9][\w.-]*$/.test(account));
  const isList = Array.isArray(unrelated) && unrelated.every((one) => typeof one === 'string');
  if (!isAccount || !isRecord(vars) || !isList) {
    throw new InputError('the declarations under "//" are damaged. Run `cdktf synth` again.');
  }
  const secret = Object.keys(vars).find((name) => valueAt(config, 'variable', name, 'sensitive'));
  if (secret) throw new InputError(`the variable ${secret} is sensitive. Take it out of DataHubReview.set.`);
  const texts = Object.entries(vars).map(([name, value]) => [name, variableText(value)] as const);
  return { account, unrelated, vars: new Map(texts) };
}
