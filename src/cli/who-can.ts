import { dependsDetail, Hinted, hintsFor } from './hints';
import { plural, Row, sectionRows, View } from './print';
import { assumptionNotes, callOf, checkName } from './request';
import { Call } from '../datahub/clients';
import { NAME_RULES } from '../datahub/names';
import { Place, slotsOf } from '../evaluator/classes/grammars';
import { Doubt } from '../evaluator/doubt';
import { InputError } from '../evaluator/errors';
import { Model } from '../evaluator/model';
import { patternsOf } from '../evaluator/pattern-overlap';
import { doubtsOf } from '../evaluator/truth';
import { targetOf } from '../review/changes';
import { TrustLine, trustLines, trustText } from '../review/trust-words';
import { AllowedPrincipal, patternOfQuestion, Question, whoCan } from '../review/who-can';
import { conditionText, distinct, resourceText } from '../review/wording';
import { groupBy, sortedSet } from '../util/collections';
import { refuse } from '../util/input';

export interface WhoCanFlags extends Partial<Record<keyof typeof NAME_RULES, string>> {
  readonly operation: string;
}

function questionOf({ name: called, checkedAs }: Call, flags: WhoCanFlags): Question {
  const { action, resourceForm: form } =
    checkedAs ??
    refuse('--operation', called, 'is a call whose action we do not know', 'Use report to see all access.');
  const place: Place = {};
  for (const slot of Object.keys(NAME_RULES) as (keyof typeof NAME_RULES)[]) {
    // An operation that is checked on a whole level, such as ListTopic, covers every name there.
    const name = flags[slot] === undefined ? undefined : checkName(slot, flags[slot], NAME_RULES[slot]);
    if (slotsOf(form).includes(slot)) place[slot] = name;
  }
  return { action, form, place };
}

interface Places {
  readonly resources: readonly string[];
  readonly conditions: readonly string[];
}

/** One principal, as the JSON gives it. */
interface Answer {
  readonly principal: string;
  readonly kind: string;
  readonly certain: boolean;
  readonly access: readonly (Places & { readonly through?: string; readonly dependsOn: readonly Doubt[] })[];
  readonly except: readonly Places[];
  readonly assumedBy?: readonly TrustLine[];
}

function describe(model: Model, { identity, ways, denies }: AllowedPrincipal): Answer {
  const lines = ways.map(({ rule, pattern, group, dependsOn }) => ({
    target: targetOf({ rule, within: rule.notResource ? '*' : pattern }),
    rest: {
      conditions: conditionText(rule.condition),
      through: group ? model.label(group) : rule.via,
      dependsOn,
    },
  }));
  const borrowed = model.borrowedTrustOf(identity);
  const trust = identity.trust ?? (borrowed.length > 0 ? borrowed : undefined);
  return {
    principal: model.label(identity),
    kind: identity.kind,
    certain: ways.some(({ dependsOn }) => dependsOn.length === 0),
    access: [...groupBy(lines, ({ rest }) => JSON.stringify(rest)).values()].map((same) => ({
      resources: sortedSet(same.map(({ target }) => target)),
      ...same[0].rest,
    })),
    except: denies.map((rule) => ({
      resources: patternsOf(rule).map((within) => targetOf({ rule, within })),
      conditions: conditionText(rule.condition),
    })),
    assumedBy: trust && trustLines(trust),
  };
}

function rowsOf({ access, except, assumedBy, kind }: Answer, hinted: Hinted): Row[] {
  return distinct<Row>([
    ...access.map(({ resources, conditions, through, dependsOn }): Row => ({
      lead: dependsOn.length === 0 ? 'can' : 'may',
      tone: dependsOn.length === 0 ? 'good' : 'doubt',
      text: [`on ${resources.join(', ')}`, ...conditions, ...(through ? [`through ${through}`] : [])].join(
        ', ',
      ),
      details: dependsDetail(dependsOn, hinted),
    })),
    ...except.map(({ resources, conditions }) => ({
      lead: 'except',
      text: [`on ${resources.join(', ')}`, ...conditions].join(', '),
    })),
    ...(assumedBy ?? []).map((line) => ({
      lead: line.effect === 'Allow' ? 'assumed by' : 'never by',
      text: trustText(line),
      details: dependsDetail(line.dependsOn, hinted),
    })),
    ...(kind === 'role' && !assumedBy
      ? [{ lead: 'assumed by', text: 'whoever its trust policy names; this input lacks it' }]
      : []),
  ]);
}

export function whoCanView(model: Model, flags: WhoCanFlags): View {
  if (model.isBarePolicy) {
    throw new InputError('a bare policy has no principals. Use check, or pass a stack or an export.');
  }
  const call = callOf(flags.operation, 'Use a name such as GetRecords.');
  const question = questionOf(call, { ...flags, subscription: model.subscriptionIdOf(flags.subscription) });
  const notes = [...model.notes, ...assumptionNotes([call])];
  const hinted = hintsFor(model);
  const answers = whoCan(model, question).map((allowed) => describe(model, allowed));
  const anyoneDependsOn = model.unreadAllows.flatMap(({ inForce = true }) => doubtsOf(inForce));
  const anyone: Row = {
    lead: 'may',
    tone: 'doubt',
    text: 'on anything',
    details: dependsDetail(anyoneDependsOn, hinted),
  };
  const certain = answers.filter((answer) => answer.certain).length;
  const open = answers.length > certain ? [`${answers.length - certain} may`] : [];
  if (anyoneDependsOn.length > 0) open.push('anyone may');
  const resource = patternOfQuestion(question);
  const rows = sectionRows([
    ...answers.map((answer) => ({ heading: answer.principal, rows: rowsOf(answer, hinted) })),
    { heading: 'anyone', rows: anyoneDependsOn.length > 0 ? [anyone] : [] },
  ]);
  return {
    exitCode: open.length > 0 ? 3 : 0,
    tone: open.length > 0 ? 'doubt' : undefined,
    summary: `${[`${plural(certain, 'principal')} can do ${question.action} on ${resourceText(resource)}`, ...open].join('; ')}.`,
    json: { action: question.action, resource, principals: answers, anyoneDependsOn, notes },
    columns: ['Principal', ' ', 'Access', 'Details'],
    rows,
    notes,
  };
}
