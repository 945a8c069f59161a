// The DataHub access in which an account differs from the code, as text that users commit.
// They store it, so format 1 may never change: `test/review/drift-format.test.ts` pins it.
import {
  aboutTheCode,
  Difference,
  DifferenceCache,
  differencesOf,
  givenRules,
  remainsOf,
} from './differences';
import { OTHER_SERVICES_POLICIES } from '../../datahub/other-system-policies';
import { Doubt } from '../../evaluator/doubt';
import { Attachment, Identity, IdentityName, ownRules } from '../../evaluator/identity';
import { leadingActionsOf } from '../../evaluator/leading-actions';
import { AccountAndCode, Model } from '../../evaluator/model';
import { allowsIn } from '../../evaluator/rule';
import { onlyDataHub, Scope } from '../../evaluator/scope';
import { reachesDataHub } from '../../evaluator/system-rules';
import { doubtsOf } from '../../evaluator/truth';
import { fingerprint, reasonFor, sourcesIn } from '../../evaluator/unknown-labels';
import { compareText, groupBy } from '../../util/collections';
import { usesVariable } from '../input-changes';
import { factsAbout } from '../snapshot';
import { quoted } from '../snapshot/words';

export const DRIFT_HEADER = '# datahub-access drift, format 1, account ';

/** Ends the line of an action pattern whose known operations the other side has. */
const ONLY_BEYOND = ', beyond the known operations';

/**
 * Ends the line of a policy whose text is outside the code, but whose attachment is not. If the code drops it and
 * somebody attaches it again, the line is another one, which nobody has approved.
 */
const BY_NAME = ', through a policy that the code attaches by name';

export interface DriftLine {
  readonly kind: 'extra' | 'missing' | 'remaining' | 'assumed';
  readonly text: string;
  readonly isOnlyBeyond?: boolean;
  /** Empty if the difference is certain. */
  readonly dependsOn: readonly Doubt[];
}

export interface Drift {
  readonly lines: readonly DriftLine[];
  /** Whether a stored line is about something that has no bearing on DataHub now. */
  readonly isIdle: (line: string) => boolean;
}

type Fact = Omit<DriftLine, 'kind'>;

export const subjectOf = ({ kind, name }: IdentityName): string => `${kind}/${quoted(name)}`;

/** Some rules of policies, or of a trust policy, in the snapshot's words. */
function wordsFor(differences: readonly Difference[], ending: string, isTrust: boolean = false): Fact[] {
  const alike = groupBy(
    differences,
    ({ isOnlyBeyond, dependsOn }) => `${isOnlyBeyond} ${dependsOn.length > 0}`,
  );
  return [...alike.values()].flatMap((same) => {
    const { isOnlyBeyond } = same[0];
    const dependsOn = [...new Set(same.flatMap((one) => one.dependsOn))];
    const rules = same.map(({ rule }) => rule);
    const attachment = { name: '', system: false, rules, exists: true };
    const texts = factsAbout(isTrust ? { attachments: [], trust: rules } : { attachments: [attachment] });
    return texts.map((text) => ({
      text: text + (isOnlyBeyond ? ONLY_BEYOND : '') + ending,
      isOnlyBeyond,
      dependsOn,
    }));
  });
}

class Comparison {
  private readonly cache: DifferenceCache = new DifferenceCache();

  constructor(
    private readonly account: Model,
    private readonly code: Model,
  ) {}

  /** Whether a principal's own policies, on either side, allow or deny something that bears on DataHub. */
  public matters(who: IdentityName): boolean {
    return [this.account, this.code].some(
      (model) => this.cache.between(model.find(who), undefined, leadingActionsOf(who)).length > 0,
    );
  }

  public factsOnlyIn(ours: Identity, theirs: Identity | undefined): Fact[] {
    return [
      ...this.policyFacts(ours, theirs, this.cache.between(ours, theirs, leadingActionsOf(ours))),
      ...this.memberFacts(ours, theirs),
      ...this.trustFacts(ours, differencesOf(ours.trust ?? [], theirs?.trust ?? [], {})),
    ];
  }

  /**
   * A system policy is approved by its name, and Alibaba Cloud can change its text. So the DataHub access in that text
   * has lines of its own. Without `isForAll`, that holds only for the policies that we know to have had none.
   */
  public systemTextFacts({ attachments }: Identity, isForAll: boolean): Fact[] {
    return attachments
      .filter(
        ({ name, system }) =>
          system && (isForAll ? !reachesDataHub(name) : OTHER_SERVICES_POLICIES.has(name)),
      )
      .flatMap(({ name, rules }) => {
        const text = allowsIn(rules).map((rule) => ({ ...rule, system: false }));
        return wordsFor(
          differencesOf(text, [], { services: ['dhs'] }),
          `, through the system policy ${quoted(name)}`,
        );
      });
  }

  /** What a principal of the account still has of what is missing. */
  public remainingFacts(actual: Identity, inCode: Identity | undefined): Fact[] {
    if (!inCode) return [];
    const [actions, trust, trustInCode] = [leadingActionsOf(actual), actual.trust ?? [], inCode.trust ?? []];
    const missing = this.cache.between(inCode, actual, actions);
    return [
      ...this.policyFacts(
        actual,
        inCode,
        remainsOf(missing, givenRules(actual), givenRules(inCode), actions),
      ),
      ...this.trustFacts(actual, remainsOf(differencesOf(trustInCode, trust, {}), trust, trustInCode, {})),
    ];
  }

  private policyFacts(
    ours: Identity,
    theirs: Identity | undefined,
    differences: readonly Difference[],
  ): Fact[] {
    const others = theirs?.attachments ?? [];
    const byName = (one: Attachment): Fact[] => {
      if (!one.system) {
        const isLacking =
          one.unresolvedName !== undefined &&
          others.every(({ policy }) => policy?.name !== one.unresolvedName);
        return isLacking && !one.isOutOfScope
          ? [{ text: factsAbout({ attachments: [one] })[0], dependsOn: aboutTheCode(doubtsOf(one.exists)) }]
          : [];
      }
      const own = differences.filter(({ rule }) => rule.system && rule.policy === one.name);
      const isThere = others.some(
        ({ system, name, resourceGroup, exists, isOutOfScope }) =>
          system &&
          !isOutOfScope &&
          name === one.name &&
          resourceGroup === one.resourceGroup &&
          (resourceGroup !== undefined || exists === true),
      );
      if (own.length === 0 || isThere) return [];
      const dependsOn = own.some((part) => part.dependsOn.length === 0) ? [] : own[0].dependsOn;
      return [{ text: factsAbout({ attachments: [one] })[0], dependsOn }];
    };
    const namedOnly = ours.attachments
      .filter(({ policy }) => policy && others.some(({ unresolvedName }) => unresolvedName === policy.name))
      .map(({ name }) => name);
    const custom = differences.filter(({ rule }) => !rule.system);
    const byEnding = groupBy(custom, ({ rule }) => (namedOnly.includes(rule.policy) ? BY_NAME : ''));
    return [
      ...ours.attachments.flatMap(byName),
      ...[...byEnding].flatMap(([ending, same]) => wordsFor(same, ending)),
    ];
  }

  private memberFacts(ours: Identity, theirs: Identity | undefined): Fact[] {
    return ours.groups.flatMap(({ group, exists }) => {
      const there = (theirs?.groups ?? []).flatMap((one) =>
        one.group.name === group.name ? [one.exists] : [],
      );
      if (there.includes(true) || !this.matters(group)) return [];
      const dependsOn = aboutTheCode([exists, ...there].flatMap(doubtsOf));
      return { text: `is in ${subjectOf(group)}`, dependsOn };
    });
  }

  private trustFacts(ours: Identity, differences: readonly Difference[]): Fact[] {
    // An export has only the trust of roles that have a policy.
    if (!this.account.find(ours)?.trust) return [];
    return differences.length > 0 && this.matters(ours) ? wordsFor(differences, '', true) : [];
  }
}

/**
 * Code explains only what its own snapshot shows. Say that it adds a member to a group whose DataHub access comes from
 * the console. No snapshot has that member, so drift must.
 */
function inScope(models: AccountAndCode): AccountAndCode {
  const scope = new Scope([models.account, models.code]);
  const [account, code] = [models.account, onlyDataHub(models.code)].map((model) => scope.narrow(model));
  const texts = code.identities.map((one) => JSON.stringify([one.name, ownRules(one), one.trust])).join();
  const assumedNames = new Map([...models.assumedNames].filter(([, name]) => texts.includes(name)));
  return { ...models, account, code, assumedNames };
}

function compare({ account, code, assumedNames }: AccountAndCode, onlyDatahub: boolean): Drift {
  const comparison = new Comparison(account, code);
  const linesOf = (kind: DriftLine['kind'], model: Model, factsOf: (who: Identity) => Fact[]): DriftLine[] =>
    model.identities.flatMap((who) =>
      factsOf(who).map((fact) => ({
        ...fact,
        kind,
        text: `${fact.dependsOn.length > 0 ? 'maybe ' : ''}${kind} ${subjectOf(who)} ${fact.text}`,
      })),
    );
  const sensitive = code.input.variables.filter((one) => one.isSensitive);
  const isSensitive = (unknown: string): boolean =>
    sensitive.some(({ name }) => usesVariable(new Set(sourcesIn(unknown)), name));
  const all = [
    ...linesOf('extra', account, (who) => comparison.factsOnlyIn(who, code.find(who))),
    ...linesOf('extra', account, (who) => comparison.systemTextFacts(who, onlyDatahub)),
    ...linesOf('missing', code, (who) => comparison.factsOnlyIn(who, account.find(who))),
    ...linesOf('remaining', account, (who) => comparison.remainingFacts(who, code.find(who))),
    ...[...assumedNames].map(([unknown, name]): DriftLine => ({
      kind: 'assumed',
      text: `assumed ${quoted(unknown)} is ${isSensitive(unknown) ? `#${fingerprint(name)}` : quoted(name)}`,
      dependsOn: [reasonFor(unknown)],
    })),
  ];
  const bySubject = groupBy([...account.identities, ...code.identities], subjectOf);
  return {
    lines: [...new Map(all.map((line) => [line.text, line])).values()].sort((a, b) =>
      compareText(a.text, b.text),
    ),
    isIdle: (line) => {
      const [, role, group] =
        /^extra (?:(role\/\S+) can(?:not)? be assumed |user\/\S+ is in (group\/\S+)$)/.exec(line) ?? [];
      const subject = role ?? group;
      return subject !== undefined && !bySubject.get(subject)?.some((one) => comparison.matters(one));
    },
  };
}

export function drift(models: AccountAndCode, onlyDatahub: boolean): Drift {
  if (!onlyDatahub) return compare(models, false);
  // A line that is still true, and has only left the scope, is no change of the account.
  let unscoped: Drift | undefined;
  const isIdle = (line: string): boolean =>
    (unscoped ??= compare(models, false)).isIdle(line) || unscoped.lines.some(({ text }) => text === line);
  return { ...compare(inScope(models), true), isIdle };
}
