// Checks the options of `StackAccess.of`, and reads the files that they name.
import { readFileSync } from 'node:fs';
import { StackAccessOptions } from './questions';
import { InputError } from '../evaluator/errors';
import { parseStrictly } from '../evaluator/policy';
import { decode } from '../readers/decode';
import { fromJson, supplementOf } from '../readers/detect';
import { Facts } from '../readers/facts';
import { Additions } from '../readers/models/make-models';
import { variableText } from '../readers/stacks/stored-declarations';
import { checkKeys, isRecord, PropError, refuse } from '../util/input';

function texts(prop: string, value: unknown = []): string[] {
  const isList = Array.isArray(value) && value.every((one) => typeof one === 'string');
  return isList ? value : refuse(prop, value, 'is not a list of strings', 'Pass one, or leave it out.');
}

function readSupplement(prop: string, path: string): Facts {
  try {
    const parsed = parseStrictly(decode(readFileSync(path)));
    if (parsed.value === undefined) {
      throw new InputError('it is not JSON. Save the reply or the export again.');
    }
    return supplementOf(path, fromJson(path, parsed, parseStrictly));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (error instanceof InputError) throw new PropError(`${prop} "${path}": ${message}`);
    if (code) refuse(prop, path, `cannot be read (${code})`, 'Pass the path of a file.');
    throw error;
  }
}

export function checkOptions(options: StackAccessOptions): Additions {
  checkKeys('options', options, ['withFiles', 'with', 'unrelated', 'vars']);
  const { vars = {} } = options;
  if (!isRecord(vars)) throw new PropError('vars is not an object. Pass { name: value }.');
  const given = Object.entries(vars).filter(([, value]) => value !== undefined);
  const variables = new Map(given.map(([name, value]) => [name, variableText(value)]));
  return {
    variables,
    supplements: (['withFiles', 'with'] as const).flatMap((prop) =>
      texts(prop, options[prop]).map((path, index) => readSupplement(`${prop}[${index}]`, path)),
    ),
    unrelated: texts('unrelated', options.unrelated),
  };
}

/** A prop or an option as a test would write it. */
export function writtenAsProp(prop: string, value?: string): string {
  if (value === undefined) return prop === 'account' ? 'accountId' : prop;
  return prop === 'var'
    ? `the option vars: { ${value}: VALUE }`
    : `the option ${prop === 'with' ? 'withFiles' : prop}: [${JSON.stringify(value)}]`;
}
