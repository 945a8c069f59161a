// The rows of `diff`. A group stands for its members, and a member appears only where it fares differently.
import { dependsDetail, Hinted } from './hints';
import { Detail, Row, Section, sectionRows, shellLine } from './print';
import { checkArguments } from './request';
import { Gains } from '../evaluator/compare';
import { TOO_COMPLEX } from '../evaluator/doubt';
import { Gain } from '../evaluator/gain-search';
import { PairCache } from '../evaluator/pair-cache';
import { gainsIn, SourceGains } from '../evaluator/pooled-compare';
import { ChangeLine, changeLines, Direction, RuleLists } from '../review/change-lines';
import { Change, changesOf } from '../review/changes';
import { Diff, PrincipalDiff } from '../review/diff';
import { trustChangeLines, trustText } from '../review/trust-words';
import { withMembers } from '../review/wording';
import { groupBy } from '../util/collections';

const NONE: readonly Gain[] = [];
const ORDER = ['gains', 'gains and loses', 'may gain', 'loses', 'may lose', 'narrows', 'except'];

function rowOf({ direction, text, dependsOn, isOnlyBeyond }: ChangeLine, hinted: Hinted, via?: string): Row {
  const isCertain = dependsOn.length === 0;
  return {
    lead: isOnlyBeyond ? 'narrows' : isCertain ? direction : direction === 'loses' ? 'may lose' : 'may gain',
    tone: direction === 'loses' ? undefined : isCertain ? 'bad' : 'doubt',
    text: via ? `${text}, through ${via}` : text,
    details: dependsDetail(dependsOn, hinted),
  };
}

export const isCut = (searches: readonly ({ complete: boolean } | undefined)[]): boolean =>
  searches.some((search) => search?.complete === false);

const doubtRow = (text: string): Row => ({ lead: 'may gain', tone: 'doubt', text });

function trustRows({ gains }: Gains, direction: Direction, hinted: Hinted): Row[] {
  return trustChangeLines(gains).map((line) => {
    const verb = direction === 'gains' ? 'trust: can be assumed by' : 'trust: could be assumed by';
    const text = `${verb} ${trustText(line)}${line.effect === 'Allow' ? '' : ', as a Deny changes'}`;
    return rowOf({ direction, text, dependsOn: line.dependsOn }, hinted);
  });
}

/** Each statement, and an example request. */
function statementDetails({ principal, kind }: PrincipalDiff, changes: Change[], isGain: boolean): Detail[] {
  return changes.flatMap(({ effect, statement, example, operations, otherActions, resource }): Detail[] => {
    const label = `${isGain === (effect === 'Allow') ? 'new' : 'old'} ${effect}`;
    return [
      [label, `${statement}: ${[...operations, ...otherActions].join(', ')} on ${resource}`],
      ['example', shellLine(checkArguments(example, kind === 'policy' ? undefined : principal))],
    ];
  });
}

/** Adds them to the last row with such a lead, or else to the last row. */
function addDetails(rows: Row[], leads: RegExp, details: readonly Detail[]): void {
  const row = rows.filter(({ lead }) => leads.test(lead)).at(-1) ?? rows.at(-1);
  if (row) rows[rows.indexOf(row)] = { ...row, details: [...(row.details ?? []), ...details] };
}

/** A "may lose" in the words of a "may gain" says nothing more, even if their unknowns or their sources differ. */
function withoutEchoes(rows: readonly Row[]): Row[] {
  const accessOf = ({ text }: Row): string => text.replace(/^trust: \w+|^part of |, as a Deny [\w ]+/g, '');
  const mayGain = new Set(rows.filter(({ lead }) => lead === 'may gain').map(accessOf));
  return rows.filter((row) => row.lead !== 'may lose' || !mayGain.has(accessOf(row)));
}

export class DiffRows {
  public readonly all: Row[];
  public readonly gaining: PrincipalDiff[];
  public readonly mayGain: PrincipalDiff[];
  public readonly losing: PrincipalDiff[];
  public readonly mayLose: PrincipalDiff[];
  /** They lose only what a pattern matches beyond the known operations. */
  public readonly narrowing: PrincipalDiff[];
  /** The lists that stand under the name of a group. */
  private readonly ofGroups: ReadonlySet<readonly Gain[]>;
  private readonly lines: PairCache<readonly Gain[], readonly Gain[], ChangeLine[]> = new PairCache();

  constructor(
    private readonly diff: Diff,
    private readonly verbose: boolean,
    private readonly hinted: Hinted,
  ) {
    const groups = diff.principals.filter(({ kind }) => kind === 'group');
    const sources = groups.flatMap(({ gained, lost }) => [...gained, ...lost]);
    this.ofGroups = new Set(sources.filter(({ dropped }) => dropped.length === 0).map(({ alone }) => alone));
    const sections = diff.principals.map((one) => ({
      one,
      heading: withMembers(one.principal, one.members),
      rows: withoutEchoes(this.rowsOf(one)).sort((a, b) => ORDER.indexOf(a.lead) - ORDER.indexOf(b.lead)),
    }));
    const having = (leads: RegExp, unless?: RegExp): PrincipalDiff[] =>
      sections
        .filter(
          ({ rows }) =>
            rows.some(({ lead }) => leads.test(lead)) && !rows.some(({ lead }) => unless?.test(lead)),
        )
        .map(({ one }) => one);
    this.gaining = having(/gains/);
    this.mayGain = having(/may gain/, /gains/);
    this.losing = having(/loses/);
    this.mayLose = having(/may lose/, /loses/);
    this.narrowing = having(/narrows/, /lose/);

    // Gains come first, in case a comment has to be cut.
    const anyone: Section = {
      heading: 'anyone',
      rows: diff.doubts.map((doubt) => doubtRow(`something, since ${hinted(doubt)}`)),
    };
    const shown = [...sections, anyone].filter(({ rows }) => rows.length > 0);
    const rank = ({ rows: [{ lead }] }: Section): number => Math.max(1, ORDER.indexOf(lead));
    this.all = sectionRows(shown.sort((a, b) => rank(a) - rank(b)));
  }

  private rowsOf(one: PrincipalDiff): Row[] {
    const { gained, lost, trust, doubts } = one;
    const { hinted } = this;
    const keyOf = ({ before, after }: SourceGains): string => (after ?? before)!.key;
    const [gains, losses] = [groupBy(gained, keyOf), groupBy(lost, keyOf)];
    return [
      ...[...new Set([...gains.keys(), ...losses.keys()])].flatMap((key) =>
        this.sourceRows(one, gains.get(key)?.[0], losses.get(key)?.[0]),
      ),
      ...(trust
        ? [...trustRows(trust.gained, 'gains', hinted), ...trustRows(trust.lost, 'loses', hinted)]
        : []),
      ...doubts.map(hinted).map(doubtRow),
      ...(isCut([...gained, trust?.gained]) ? [doubtRow(`more: ${hinted(TOO_COMPLEX)}`)] : []),
      ...(isCut([...lost, trust?.lost]) ? [{ lead: 'may lose', text: `more: ${hinted(TOO_COMPLEX)}` }] : []),
    ];
  }

  private sourceRows(one: PrincipalDiff, gained?: SourceGains, lost?: SourceGains): Row[] {
    const [old, next] = [gained?.before ?? lost?.after, gained?.after ?? lost?.before];
    const rules = { old: old?.rules ?? [], next: next?.rules ?? [] };
    const via = this.diff.groupLabel(next ?? old);
    const isAsGroup = (source?: SourceGains): boolean =>
      via !== undefined && !!source && this.ofGroups.has(source.alone);
    const [gains, losses] = [gained, lost].map((source) =>
      !source ? NONE : isAsGroup(source) ? source.added : gainsIn(source),
    );
    const [notGained, notLost] = [gained, lost].map((source) => (isAsGroup(source) ? source!.dropped : NONE));
    const exceptions = this.linesOf(notGained, notLost, rules).map(({ direction, text }) => ({
      lead: 'except',
      text: `unlike ${via}, does not ${{ gains: 'gain', loses: 'lose', 'gains and loses': 'change' }[direction]}: ${text}`,
    }));
    const rows = this.linesOf(gains, losses, rules).map((line) => rowOf(line, this.hinted, via));
    if (this.verbose) {
      addDetails(rows, /gain/, statementDetails(one, changesOf(gains, via), true));
      addDetails(rows, /lose|narrows/, statementDetails(one, changesOf(losses, via), false));
    }
    return [...rows, ...exceptions];
  }

  private linesOf(gained: readonly Gain[], lost: readonly Gain[], rules: RuleLists): ChangeLine[] {
    if (gained.length + lost.length === 0) return [];
    const [gains, losses] = [gained, lost].map((list) => (list.length > 0 ? list : NONE));
    return this.lines.get(gains, losses, () => changeLines(gains, losses, rules));
  }
}
