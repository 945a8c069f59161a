// Merges the statements of one principal, and drops those that others cover.
import { PatternTree } from './arn-pattern';
import { Condition, conditionId, weakerConditions } from './condition';
import { Effect, Entry, Statement } from './statement';
import { hasWildcard, matches } from './wildcard';
import { compareText, getOrAdd, sortedSet } from '../util/collections';

type Actions = readonly string[];

/** All that has one effect under one condition. */
interface Layer {
  readonly effect: Effect;
  readonly condition: Condition;
  /** Grants of one kind share one list, so most resources cost no list of their own. */
  readonly actionsOn: Map<string, Actions>;
}

function layerId(effect: Effect, condition: Condition): string {
  return condition.length === 0 ? effect : `${effect} ${conditionId(condition)}`;
}

function collect(statements: readonly Statement[]): Map<string, Layer> {
  const layers = new Map<string, Layer>();
  for (const { effect, condition, actions, resources } of statements) {
    const id = layerId(effect, condition);
    if (!layers.has(id)) layers.set(id, { effect, condition, actionsOn: new Map() });
    const { actionsOn } = layers.get(id)!;
    for (const resource of resources) {
      const held = actionsOn.get(resource);
      actionsOn.set(resource, held && held !== actions ? sortedSet([...held, ...actions]) : actions);
    }
  }
  return layers;
}

/** Whether the patterns agree up to their last `*`, as when only the account is one. Then none covers another. */
function differOnlyInText(patterns: readonly string[]): boolean {
  const star = patterns[0].lastIndexOf('*');
  const head = patterns[0].slice(0, star < 0 ? 0 : star + 2);
  return patterns.every((pattern) => pattern.lastIndexOf('*') === star && pattern.startsWith(head));
}

/** What is held on the resource through another pattern, or under a weaker condition. */
function widerLookup(
  layers: ReadonlyMap<string, Layer>,
): ((layer: Layer) => (resource: string) => Actions) | undefined {
  const patterns: string[] = [];
  for (const { actionsOn } of layers.values()) for (const pattern of actionsOn.keys()) patterns.push(pattern);
  if (layers.size === 0 || (layers.size === 1 && differOnlyInText(patterns))) return undefined;
  const index = new PatternTree(patterns);
  return (own) => {
    const weaker = weakerConditions(own.condition).flatMap(
      (other) => layers.get(layerId(own.effect, other)) ?? [],
    );
    return (resource) =>
      index
        .covering(resource)
        .flatMap((pattern) =>
          weaker.flatMap((layer) =>
            layer === own && pattern === resource ? [] : (layer.actionsOn.get(pattern) ?? []),
          ),
        );
  };
}

/** The actions that are not held more widely, nor matched by an action pattern. */
function needed(own: Actions, wider: Actions): Actions {
  const patterns = [...own, ...wider].filter(hasWildcard);
  const matched = (action: string): boolean =>
    !hasWildcard(action) && patterns.some((pattern) => matches(pattern, action));
  return sortedSet(own.filter((action) => !wider.includes(action) && !matched(action)));
}

// The same few lists come up for every principal.
const NEEDED_ALONE = new WeakMap<Actions, Actions>();

/**
 * The same decisions as `statements`, in one canonical order and without what is covered.
 * Actions are pooled per resource, so none ever meets a resource that it was not given.
 */
export function merge(statements: readonly Statement[]): Entry[] {
  const layers = collect(statements);
  const lookup = widerLookup(layers);
  const entries: Entry[] = [];
  layers.forEach((layer, id) => {
    const { effect, condition, actionsOn } = layer;
    const widerOn = lookup?.(layer);
    const shaped = (actions: Actions): Pick<Entry, 'actions' | 'shape'> => ({
      actions,
      shape: `${id}\n${actions}`,
    });
    const uncovered = new Map<Actions, Pick<Entry, 'actions' | 'shape'>>();
    actionsOn.forEach((own, resource) => {
      const wider = widerOn?.(resource);
      const { actions, shape } = wider?.length
        ? shaped(needed(own, wider))
        : getOrAdd(uncovered, own, () => shaped(getOrAdd(NEEDED_ALONE, own, () => needed(own, []))));
      if (actions.length > 0) entries.push({ effect, condition, actions, resource, shape });
    });
  });
  return entries.sort((a, b) => compareText(a.shape, b.shape) || compareText(a.resource, b.resource));
}
