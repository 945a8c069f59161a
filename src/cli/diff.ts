import { DiffRows, isCut } from './diff-rows';
import { Hinted, hintsFor } from './hints';
import { outcome, plural, Row, View } from './print';
import { checkArguments } from './request';
import { resourceOf } from '../evaluator/decide';
import { TOO_COMPLEX } from '../evaluator/doubt';
import { Gain } from '../evaluator/gain-search';
import { Compared, DeletedStream } from '../evaluator/model';
import { PairCache } from '../evaluator/pair-cache';
import { gainsIn, mayHaveAny, SourceGains } from '../evaluator/pooled-compare';
import { Change, changesOf } from '../review/changes';
import { Diff, diff, PrincipalDiff } from '../review/diff';
import { contextEntries } from '../review/request';
import { trustChangeLines } from '../review/trust-words';
import { groupBy } from '../util/collections';

export interface DiffFlags {
  readonly verbose?: boolean;
  readonly onlyDatahub?: boolean;
}

const TONES = { gained: 'bad', depends: 'doubt', 'nothing gained': 'good' } as const;

function jsonOf(result: Diff, hinted: Hinted): object {
  const { verdict, principals, doubts, notes, standingNotes, groupLabel } = result;
  const known = new PairCache<readonly Gain[], string | undefined, Change[]>();
  const changes = ({ principal, kind }: PrincipalDiff, sources: readonly SourceGains[]): object[] =>
    sources
      .flatMap((source) => known.get(gainsIn(source), groupLabel(source.after ?? source.before), changesOf))
      .map(({ example, ...change }: Change) => ({
        ...change,
        example: {
          action: example.action,
          resource: resourceOf(example),
          context: Object.fromEntries(contextEntries(example.context)),
          checkArguments: checkArguments(example, kind === 'policy' ? undefined : principal),
        },
      }));
  const listed = principals.filter(
    ({ gained, lost, trust, doubts: own }) =>
      trust || own.length > 0 || [...gained, ...lost].some(mayHaveAny),
  );
  return {
    verdict,
    principals: listed.map((one) => ({
      principal: one.principal,
      gained: changes(one, one.gained),
      lost: changes(one, one.lost),
      trustGained: one.trust && trustChangeLines(one.trust.gained.gains),
      trustLost: one.trust && trustChangeLines(one.trust.lost.gains),
      unexplored: isCut([...one.gained, one.trust?.gained]) ? TOO_COMPLEX : undefined,
      lossesUnexplored: isCut([...one.lost, one.trust?.lost]) ? TOO_COMPLEX : undefined,
      doubts: one.doubts.map(hinted),
    })),
    doubts: doubts.map(hinted),
    notes: [...doubts.map(hinted), ...standingNotes, ...notes],
  };
}

function counted(principals: readonly PrincipalDiff[]): string {
  const nouns: Partial<Record<string, string>> = { policy: 'its holder', holder: 'the holders of a policy' };
  const kinds = [...groupBy(principals, ({ kind }) => kind)];
  return kinds.map(([kind, all]) => nouns[kind] ?? plural(all.length, kind)).join(', ');
}

function summaryOf({ verdict, doubts }: Diff, rows: DiffRows): string {
  const { gaining, mayGain, losing, mayLose, narrowing } = rows;
  const by = (lead: string, principals: readonly PrincipalDiff[]): string[] =>
    principals.length > 0 ? [`${lead} by ${counted(principals)}`] : [];
  const gains = [...by('gained', gaining), ...by('may be gained', mayGain)];
  if (doubts.length > 0) gains.push('may be gained by anyone');
  const lead =
    verdict === 'nothing gained' ? 'Nothing gained' : `Access ${gains.join('; ') || 'may be gained'}`;
  const losses = [...by('access lost', losing), ...by('access may be lost', mayLose)];
  const however = losses.length === 0 ? 'no known operation is lost, but' : 'with no known operation lost,';
  const narrowed = narrowing.length > 0 ? [`${however} patterns are narrowed for ${counted(narrowing)}`] : [];
  return `${[lead, ...losses, ...narrowed].join('; ')}.`;
}

function deletionRow({ kind, topic, name, address, change, attributes, certain }: DeletedStream): Row {
  const what = kind === 'topic' ? `the topic ${topic}` : `the subscription "${name}" of ${topic}`;
  const cause = attributes.length > 0 ? `, for its ${attributes.join(', ')}` : '';
  const lost = kind === 'topic' ? 'records' : 'offsets';
  return {
    group: 'streams',
    lead: certain ? 'deletes' : 'may delete',
    tone: certain ? 'bad' : 'doubt',
    text: `the ${lost} of ${what}: ${address} ${certain ? 'is' : 'may be'} ${change}${cause}`,
  };
}

function deletionSummary(deleted: readonly DeletedStream[]): string {
  const counts = [...groupBy(deleted, ({ kind }) => kind)].map(([kind, all]) => plural(all.length, kind));
  const verb = deleted.every(({ certain }) => certain) ? 'deletes' : 'may delete';
  return deleted.length > 0 ? ` The change ${verb} ${counts.join(' and ')}.` : '';
}

export function diffView(models: Compared, { verbose = false, onlyDatahub = false }: DiffFlags): View {
  const result = diff(models, onlyDatahub);
  const hinted = hintsFor(models.after);
  const rows = new DiffRows(result, verbose, hinted);
  return {
    ...outcome(TONES[result.verdict]),
    summary: summaryOf(result, rows) + deletionSummary(models.deletedStreams),
    // It lists every member of a group, which can be far more than the rows.
    get json(): object {
      return { ...jsonOf(result, hinted), deletedStreams: models.deletedStreams };
    },
    columns: ['Principal', 'Change', 'Access', 'Details'],
    rows: [...models.deletedStreams.map(deletionRow), ...rows.all],
    notes: verbose ? [...result.standingNotes, ...result.notes] : result.notes,
  };
}
