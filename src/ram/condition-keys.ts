// The condition keys that DataHub is known to supply. The props of grants, the importer, the evaluator, lint, the
// words of reports, the flags of `check` and the requests of `StackAccess` all come from this table.
import { SOURCE_IP } from './address';
import { Effect } from './statement';
import { TIME } from './time';
import { ValueRule } from '../util/value-rule';

export const MFA_KEY = 'acs:MFAPresent';
export const TIME_KEY = 'acs:CurrentTime';

/** The family also decides what a prop takes: `true` for a Bool, one time for a Date, and else a list. */
type Values =
  | { readonly family: 'Bool' }
  | {
      readonly family: 'Address' | 'Date' | 'String';
      /** For each value of a prop. */ readonly rule: ValueRule;
    };

/** The operator that a prop writes in `conditions` (Allow), and in `unless` (Deny) if it may stand there. */
interface Operators {
  readonly Allow: string;
  readonly Deny?: string;
}

type Row = Values & {
  /** Whether every request has the key. */
  readonly alwaysSent: boolean;
  /** Whether a condition on it keeps some callers out. Anyone can use HTTPS, or wait for a time. */
  readonly limitsCallers: boolean;
  /** The props that write it. Each is also declared in `grants/conditions.ts`. */
  readonly props: Readonly<Record<string, Operators>>;
  /** The prop of `AccessRequest` that gives its value. `check` has a flag of the same name. */
  readonly request: { readonly prop: string; readonly placeholder: string; readonly help: string };
  /** What a report says before the values, by operator. For a Bool it is the whole phrase, by value. */
  readonly words: Readonly<Record<string, string>>;
};

const TABLE = {
  'acs:SourceIp': {
    family: 'Address',
    rule: SOURCE_IP,
    alwaysSent: true,
    limitsCallers: true,
    props: { sourceIps: { Allow: 'IpAddress', Deny: 'NotIpAddress' } },
    request: { prop: 'sourceIp', placeholder: 'A', help: "the caller's IPv4 address" },
    words: { IpAddress: 'from', NotIpAddress: 'from outside' },
  },
  'acs:SecureTransport': {
    family: 'Bool',
    alwaysSent: true,
    limitsCallers: false,
    props: { requireHttps: { Allow: 'Bool', Deny: 'Bool' } },
    request: { prop: 'https', placeholder: 'BOOL', help: 'whether the call uses HTTPS' },
    words: { true: 'over HTTPS', false: 'over HTTP' },
  },
  [MFA_KEY]: {
    family: 'Bool',
    alwaysSent: false,
    limitsCallers: false,
    props: { requireMfa: { Allow: 'Bool' } },
    request: { prop: 'mfa', placeholder: 'BOOL', help: 'whether the caller signed in with MFA' },
    words: { true: 'with MFA', false: 'without MFA' },
  },
  [TIME_KEY]: {
    family: 'Date',
    rule: TIME,
    alwaysSent: true,
    limitsCallers: false,
    props: { notBefore: { Allow: 'DateGreaterThanEquals' }, notAfter: { Allow: 'DateLessThanEquals' } },
    request: { prop: 'time', placeholder: 'T', help: 'ISO 8601 with a zone' },
    words: {
      DateGreaterThanEquals: 'starting',
      DateGreaterThan: 'after',
      DateLessThanEquals: 'until',
      DateLessThan: 'before',
    },
  },
} as const satisfies Record<string, Row>;

type TableRow = (typeof TABLE)[keyof typeof TABLE];
type NamesFor<E extends Effect, Props> = Props extends unknown
  ? { [Name in keyof Props]: E extends keyof Props[Name] ? Name : never }[keyof Props]
  : never;

// The public interfaces are held to these names, so a row does not compile until its props are declared.
export type ConditionPropName<E extends Effect> = NamesFor<E, TableRow['props']>;
export type RequestPropName = TableRow['request']['prop'];

export type ConditionKey = Row & {
  readonly key: string;
  readonly request: { readonly prop: RequestPropName };
};

export const CONDITION_KEYS: readonly ConditionKey[] = Object.entries(TABLE).map(([key, row]) => ({
  key,
  ...row,
}));

const BY_KEY = new Map(CONDITION_KEYS.map((row) => [row.key, row]));

export function findConditionKey(key: string): ConditionKey | undefined {
  return BY_KEY.get(key);
}
