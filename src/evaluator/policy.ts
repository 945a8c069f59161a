// Reads a policy document by RAM's grammar, and notes every way in which it departs from it.
import { opaqueRules, Rule } from './rule';
import { TRUSTED_TYPES, trustedPattern } from './trust';
import { Truth } from './truth';
import { displayText, reasonFor } from './unknown-labels';
import { Clause } from '../ram/condition';
import { describeValue, isRecord } from '../util/input';
import { byteSize, hasUnknown } from '../util/unknown';

export type JsonPath = readonly (string | number)[];

export interface Problem {
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly path: JsonPath;
  readonly message: string;
  readonly fix: string;
  /** The document has no one meaning with it, so only `lint` can go on. */
  readonly fatal?: boolean;
}

type ProblemMaker = (code: string, path: JsonPath, message: string, fix: string) => Problem;

export const error: ProblemMaker = (code, path, message, fix) => ({
  severity: 'error',
  code,
  path,
  message,
  fix,
});
export const warning: ProblemMaker = (...parts) => ({ ...error(...parts), severity: 'warning' });

/** A parsed document, with what its parser had to forgive. */
export interface Parsed {
  readonly value: unknown;
  /** The text, where it is not JSON. */
  readonly source?: string;
  readonly problems: readonly Problem[];
  /** The line and column of a path, where the document is a file of its own. */
  readonly locate?: (path: JsonPath) => { line: number; column: number };
}

export interface Policy extends Omit<Parsed, 'value' | 'source'> {
  /** A file, or a Terraform address. */
  readonly label: string;
  readonly rules: readonly Rule[];
  /** As RAM counts them, without the parts that are known only at apply. */
  readonly bytes: number;
  /** A system policy, to which the size limit does not apply. */
  readonly system?: boolean;
  /** Where a custom policy stands in RAM. */
  readonly name?: string;
  readonly account?: string;
  /** It comes from our grants, so nothing else is likely to attach it. */
  readonly fromGrants?: boolean;
  /** It is imported, so it existed before the input did. */
  readonly adopted?: boolean;
  /** Whether its block has an instance. That may choose between two policies of one name. */
  readonly exists?: Truth;
}

/** A trust policy says who can assume a role. Its statements have a Principal in place of a Resource. */
export type PolicyKind = 'permissions' | 'trust';

const DOCUMENT_KEYS = ['Version', 'Statement'];
const STATEMENT_KEYS = ['Effect', 'Action', 'NotAction', 'Resource', 'NotResource', 'Condition', 'Sid'];

const TRUST_KEYS = ['Effect', 'Action', 'NotAction', 'Principal', 'Condition', 'Sid'];

class Reader {
  public readonly problems: Problem[] = [];

  constructor(
    private readonly label: string,
    private readonly kind: PolicyKind,
  ) {}

  public document(value: unknown): Rule[] {
    if (!isRecord(value)) {
      return this.fatal([], 'the policy is not a JSON object', 'Write {"Version":"1","Statement":[…]}.');
    }
    this.keys([], value, DOCUMENT_KEYS, false);
    if (value.Version !== '1') {
      this.note(error, ['Version'], `Version is ${describeValue(value.Version)}`, 'Use the string "1".');
    }
    const { Statement: statements } = value;
    if (isRecord(statements)) {
      this.note(error, ['Statement'], 'Statement is an object', 'Put it in an array.');
      return this.statement(statements, 0);
    }
    if (!Array.isArray(statements)) {
      return this.fatal(['Statement'], 'Statement is not an array', 'List the statements in one.');
    }
    if (statements.length === 0) {
      this.note(error, ['Statement'], 'there is no statement', 'Add one, or delete the policy.');
    }
    return statements.flatMap((statement, index) => this.statement(statement, index));
  }

  private statement(value: unknown, index: number): Rule[] {
    const at = ['Statement', index];
    if (isUnknown(value)) return opaqueRules(this.label, value, reasonFor(value));
    if (!isRecord(value)) {
      return this.fatal(at, 'the statement is not an object', 'Give it Effect, Action and Resource.');
    }
    const { Effect: effect, Condition: condition = {} } = value;
    const open = [
      effect,
      condition,
      value.Principal,
      ...(isRecord(condition) ? Object.entries(condition).flat() : []),
    ].find(isUnknown);
    if (open) return opaqueRules(this.label, JSON.stringify(value), reasonFor(open));

    const before = this.problems.length;
    const isTrust = this.kind === 'trust';
    this.keys(at, value, isTrust ? TRUST_KEYS : STATEMENT_KEYS, true);
    for (const key of ['Sid', 'NotResource'].filter((one) => one in value)) {
      this.note(warning, [...at, key], `${key} left RAM's documentation in 2019`, 'Do without it.');
    }
    if (effect !== 'Allow' && effect !== 'Deny') {
      this.fatal([...at, 'Effect'], `Effect is ${describeValue(effect)}`, 'Use "Allow" or "Deny".');
    }
    const rule: Rule = {
      effect: effect === 'Deny' ? 'Deny' : 'Allow',
      actions: this.either(at, value, 'Action'),
      notAction: 'NotAction' in value,
      resources: isTrust
        ? this.trusted([...at, 'Principal'], value.Principal)
        : this.either(at, value, 'Resource'),
      notResource: 'NotResource' in value,
      condition: this.condition([...at, 'Condition'], condition),
      policy: this.label,
      index,
    };
    return this.problems.slice(before).some((problem) => problem.fatal) ? [] : [rule];
  }

  private trusted(at: JsonPath, value: unknown): string[] {
    if (value === '*') return ['*'];
    const given = Object.entries(isRecord(value) ? value : {}).filter(([, names]) => `${names ?? ''}` !== '');
    const fix = 'Write "Principal":{"Service":["fc.aliyuncs.com"]}.';
    if (given.length === 0) return this.fatal(at, 'the statement trusts nobody', fix);
    this.keys(at, value as object, TRUSTED_TYPES, true);
    return given.flatMap(([type, names]) =>
      this.strings([...at, type], names, false).map((name) => trustedPattern({ type, name })),
    );
  }

  private either(at: JsonPath, statement: Record<string, unknown>, key: string): string[] {
    const given = [key, `Not${key}`].filter((one) => one in statement);
    if (given.length === 1) return this.strings([...at, given[0]], statement[given[0]], false);
    const message =
      given.length === 0 ? `the statement has no ${key}` : `the statement has both ${key} and Not${key}`;
    return this.fatal(at, message, `Give it one ${key}.`);
  }

  private strings(at: JsonPath, value: unknown, scalars: boolean): string[] {
    const list: unknown[] = Array.isArray(value) ? value : [value];
    if (list.length === 0) return this.fatal(at, `${at.at(-1)} is empty`, 'List one or more values.');
    return list.flatMap((element, index) => {
      if (typeof element === 'string') return element;
      const path = [...at, index];
      if (!scalars || !['boolean', 'number'].includes(typeof element)) {
        const message = `${at.at(-1)} has ${describeValue(element)}, which is not a string`;
        return this.fatal(path, message, 'Use a string, or an array of strings.');
      }
      this.note(error, path, `the condition value ${element} is not a string`, `Write "${element}".`);
      return `${element}`;
    });
  }

  private condition(at: JsonPath, value: unknown): Clause[] {
    const shape = 'Write {"Operator":{"key":["value"]}}.';
    if (!isRecord(value)) return this.fatal(at, 'Condition is not an object', shape);
    return Object.entries(value).flatMap(([operator, keys]) => {
      if (!isRecord(keys)) return this.fatal([...at, operator], `${operator} is not an object`, shape);
      return Object.entries(keys).map(([key, values]) => ({
        operator,
        key,
        values: this.strings([...at, operator, key], values, true),
      }));
    });
  }

  private keys(at: JsonPath, value: object, allowed: readonly string[], fatal: boolean): void {
    for (const key of Object.keys(value).filter((one) => !allowed.includes(one))) {
      const meant = allowed.find((one) => key.trim().toLowerCase().replace(/s$/, '') === one.toLowerCase());
      const fix = meant
        ? `Write "${meant}".`
        : `Use only ${allowed.filter((one) => !/Sid|NotResource/.test(one)).join(', ')}.`;
      const message = `${describeValue(key)} is no element of a RAM policy`;
      this.problems.push({ severity: 'error', code: 'grammar', path: [...at, key], message, fix, fatal });
    }
  }

  private note(problem: ProblemMaker, path: JsonPath, message: string, fix: string): void {
    this.problems.push(problem('grammar', path, message, fix));
  }

  private fatal(path: JsonPath, message: string, fix: string): never[] {
    this.problems.push({ severity: 'error', code: 'grammar', path, message, fix, fatal: true });
    return [];
  }
}

function isUnknown(value: unknown): value is string {
  return typeof value === 'string' && hasUnknown(value);
}

export function readPolicy(
  label: string,
  { value, problems, locate }: Parsed,
  kind: PolicyKind = 'permissions',
): Policy {
  // The parser has said why there is no value.
  if (value === undefined) return { label, rules: [], problems, bytes: 0 };
  const open = [value, isRecord(value) && value.Statement].find(isUnknown);
  if (open) return { label, rules: opaqueRules(label, open, reasonFor(open)), problems, bytes: 0 };
  const reader = new Reader(label, kind);
  const rules = reader.document(value);
  const bytes = byteSize(JSON.stringify(value));
  return { label, rules, problems: [...problems, ...reader.problems], locate, bytes };
}

export function kindOfPolicy({ value }: Parsed): PolicyKind {
  const statements = isRecord(value) ? [value.Statement].flat().filter(isRecord) : [];
  const trusts = statements.some((one) => 'Principal' in one) && !statements.some((one) => 'Resource' in one);
  return trusts ? 'trust' : 'permissions';
}

export function pathText(path: JsonPath): string {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`));
  return displayText(steps.join('').slice(1));
}

/** Parses a document that is a string inside other JSON. */
export type DocumentParser = (text: string) => Parsed;

export function syntaxProblem(message: string, source?: string): Parsed {
  const problem = { ...error('syntax', [], message, 'Correct its JSON.'), fatal: true };
  return { source, value: undefined, problems: [problem] };
}

export function parseStrictly(text: string): Parsed {
  try {
    return { value: JSON.parse(text), problems: [] };
  } catch {
    return syntaxProblem('the document is not JSON', text);
  }
}
