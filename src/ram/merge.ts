import { compareText, getOrAdd } from './collections';
import { Condition, conditionId, weakerConditions } from './condition';
import { CoverIndex } from './cover-index';
import { Effect, Entry, Statement } from './statement';
import { hasWildcard, matches } from './wildcard';

/** All that has one effect under one condition. */
interface Layer {
  readonly effect: Effect;
  readonly condition: Condition;
  readonly actionsOn: Map<string, Set<string>>;
}

const layerId = (effect: Effect, condition: Condition): string => `${effect} ${conditionId(condition)}`;

function collect(statements: Iterable<Statement>): Map<string, Layer> {
  const layers = new Map<string, Layer>();
  for (const { effect, condition, actions, resources } of statements) {
    const layer = getOrAdd(layers, layerId(effect, condition), () => ({
      effect,
      condition,
      actionsOn: new Map(),
    }));
    for (const resource of resources) {
      const held = getOrAdd(layer.actionsOn, resource, () => new Set<string>());
      for (const action of actions) held.add(action);
    }
  }
  return layers;
}

/** Whether another action makes this one needless: a pattern, or the same action held more widely. */
function isCovered(action: string, patterns: readonly string[], wider: readonly Set<string>[]): boolean {
  if (wider.some((actions) => actions.has(action))) return true;
  return patterns.length > 0 && !hasWildcard(action) && patterns.some((pattern) => matches(pattern, action));
}

/**
 * The same decisions as `statements`, in one canonical order and without what is covered.
 * Actions are pooled per resource, so none ever meets a resource that it was not given.
 */
export function merge(statements: Iterable<Statement>): Entry[] {
  const layers = collect(statements);
  const index = new CoverIndex(new Set([...layers.values()].flatMap((layer) => [...layer.actionsOn.keys()])));
  const entries: Entry[] = [];
  for (const [id, { effect, condition, actionsOn }] of layers) {
    const weaker = weakerConditions(condition).flatMap((other) => layers.get(layerId(effect, other)) ?? []);
    for (const [resource, own] of actionsOn) {
      const wider: Set<string>[] = [];
      for (const pattern of index.covering(resource)) {
        for (const layer of weaker) {
          const held = layer.actionsOn.get(pattern);
          if (held && held !== own) wider.push(held);
        }
      }
      const patterns = [own, ...wider].flatMap((held) => [...held].filter(hasWildcard));
      const actions = [...own].filter((action) => !isCovered(action, patterns, wider)).sort();
      if (actions.length > 0) {
        entries.push({ effect, condition, actions, resource, shape: `${id} ${actions}` });
      }
    }
  }
  return entries.sort((a, b) => compareText(a.shape, b.shape) || compareText(a.resource, b.resource));
}
