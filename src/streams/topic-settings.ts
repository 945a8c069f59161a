// The settings of a topic. The provider checks few of them before an apply, and crashes on some.
import { IResolvable, Token } from 'cdktf';
import { checkChoice, isRecord, refuse } from '../util/input';

/** The type of a column in a TUPLE topic. */
export enum FieldType {
  /** An integer of 8 bits. */
  TINYINT = 'TINYINT',
  /** An integer of 16 bits. */
  SMALLINT = 'SMALLINT',
  /** An integer of 32 bits. */
  INTEGER = 'INTEGER',
  /** An integer of 64 bits. */
  BIGINT = 'BIGINT',
  /** A floating-point number of 32 bits. */
  FLOAT = 'FLOAT',
  /** A floating-point number of 64 bits. */
  DOUBLE = 'DOUBLE',
  /** An exact decimal number. */
  DECIMAL = 'DECIMAL',
  /** Text. */
  STRING = 'STRING',
  /** True or false. */
  BOOLEAN = 'BOOLEAN',
  /** A point in time. */
  TIMESTAMP = 'TIMESTAMP',
}

// DataHub's clients put a column's name in lower case. If the service does too, the provider would find another
// schema than it wrote, and would plan to replace the topic in every deploy.
const COLUMN = /^[a-z_][a-z0-9_]*$/;

/** The `fields` prop, sorted by name. */
export function checkFields(fields: unknown): Record<string, string> | undefined {
  if (fields === undefined) return undefined;
  const example = '{ id: FieldType.BIGINT }';
  if (Token.isUnresolved(fields) || !isRecord(fields)) {
    refuse('fields', fields, 'is not an object of columns', `Write each column out, as in ${example}.`);
  }
  const names = Object.keys(fields).sort();
  if (names.length === 0) {
    const problem = 'has no column, so the provider would make one up';
    refuse(
      'fields',
      fields,
      problem,
      `Name one or more, as in ${example}, or leave it out for a BLOB topic.`,
    );
  }
  return Object.fromEntries(
    names.map((name) => {
      if (!COLUMN.test(name)) {
        const fix = 'Use lower-case letters, digits or "_", and do not start with a digit.';
        refuse('fields', name, 'is not the name of a column', fix);
      }
      return [name, checkChoice(`fields.${name}`, fields[name], 'FieldType', FieldType)];
    }),
  );
}

/** A whole number from 1 to `most`, or a token, which the provider checks in the plan. */
export function checkCount(prop: string, value: unknown, most: number): number | IResolvable | undefined {
  if (
    value === undefined ||
    (typeof value !== 'string' && !Array.isArray(value) && Token.isUnresolved(value))
  ) {
    return value as number | IResolvable | undefined;
  }
  if (typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= most) return value;
  return refuse(
    prop,
    value,
    'is not a number that the provider takes',
    `Use a whole number from 1 to ${most}.`,
  );
}
