// From operations and names to statements: the one primitive under every grant.
import { ConditionSource } from './conditions';
import { EVERY, Reach } from './reach';
import { Permission } from '../datahub/catalogue';
import { Level, pathPieces, SHAPES } from '../datahub/resource-form';
import { Effect, Statement } from '../ram/statement';
import { GrantedNames, StatementSource, ValueResolver } from '../terraform/declaration';
import { hasToken } from '../terraform/props';
import { getOrAdd, groupBy, sortedSet } from '../util/collections';

/** The actions that are checked on one form. */
interface FormActions {
  readonly actions: readonly string[];
  readonly levels: readonly Level[];
  readonly pieces: readonly string[];
}

// Most grants pass one of the constant lists in `bundles.ts`, so each list is sorted by form only once.
const BY_FORM = new WeakMap<readonly Permission[], readonly FormActions[]>();

function byForm(permissions: readonly Permission[]): readonly FormActions[] {
  return getOrAdd(BY_FORM, permissions, () =>
    [...groupBy(permissions, (permission) => permission.resourceForm)].map(([form, group]) => ({
      actions: sortedSet(group.map(({ action }) => action)),
      levels: SHAPES[form].named,
      pieces: pathPieces(form),
    })),
  );
}

function namesAt(reach: Reach, level: Level): GrantedNames {
  // No prop names a schema version or a consumer group: their operations cover all within the named scope.
  return level === 'project' || level === 'topic' || level === 'subscription' ? reach[level]! : EVERY;
}

function resolved(
  { prop, listed, rule, values: texts }: GrantedNames,
  values: ValueResolver,
): readonly string[] {
  if (!texts.some(hasToken)) return texts;
  return texts.map((text, index) => values.value(listed ? `${prop}[${index}]` : prop, text, rule));
}

/** An ARN for each combination of the names. This runs for every grant, so it uses plain loops for speed. */
function arnsOf(form: FormActions, reach: Reach, values: ValueResolver, arnPrefix: string): string[] {
  let arns = [arnPrefix + form.pieces[0]];
  for (let depth = 0; depth < form.levels.length; depth++) {
    const names = resolved(namesAt(reach, form.levels[depth]), values);
    const longer = new Array<string>(arns.length * names.length);
    for (let at = 0; at < longer.length; at++) {
      longer[at] = arns[Math.floor(at / names.length)] + names[at % names.length] + form.pieces[depth + 1];
    }
    arns = longer;
  }
  return arns;
}

export function statementsOf(effect: Effect, reach: Reach, conditions: ConditionSource): StatementSource {
  const source: StatementSource = (values, arnPrefix) => {
    const forms = byForm(reach.permissions);
    const cases = conditions(values);
    const statements: Statement[] = [];
    for (const form of forms) {
      const resources = arnsOf(form, reach, values, arnPrefix);
      for (const condition of cases) statements.push({ effect, actions: form.actions, resources, condition });
    }
    return statements;
  };
  source.names = reach;
  return source;
}

export function combineStatements(first: StatementSource, second: StatementSource): StatementSource {
  const both: StatementSource = (values, arnPrefix) => [
    ...first(values, arnPrefix),
    ...second(values, arnPrefix),
  ];
  both.names = first.names;
  return both;
}
