// Draws writers, topics and readers as a Mermaid flowchart.
import { escapeControls, jsonText } from './print';
import { Model } from '../evaluator/model';
import { hasWildcard, matches } from '../ram/wildcard';
import { Flow, flowsOf } from '../review/flows';
import { getOrAdd, groupBy, sortedSet } from '../util/collections';

/** More nodes than this are too many to read. */
const MAX_NODES = 50;
const MAX_LABEL = 60;

/** Mermaid reads its own syntax, Markdown and HTML in a label, so all but plain characters become codes. */
function label(text: string): string {
  const coded = escapeControls(text).replace(
    /[^\p{L}\p{N} ,./_-]|(?<![a-z0-9])_|_(?![a-z0-9])/giu,
    (char) => `#${char.codePointAt(0)};`,
  );
  return `"${coded}"`;
}

function nodeCount(flows: readonly Flow[]): number {
  return new Set(flows.flatMap(({ principal, direction, topic }) => [`${direction} ${principal}`, topic]))
    .size;
}

/** Principals with the same arrows share a node. */
function withPrincipalsJoined(flows: readonly Flow[]): Flow[] {
  const byPrincipal = [...groupBy(flows, ({ principal, direction }) => `${direction} ${principal}`).values()];
  const arrowsOf = (own: Flow[]): string => `${own[0].direction} ${sortedSet(own.map(({ topic }) => topic))}`;
  const alike = groupBy(byPrincipal, arrowsOf);
  return [...alike.values()].flatMap((group) => {
    const [{ principal }] = group[0];
    const joined = group.length > 1 ? `${principal} and ${group.length - 1} more` : principal;
    return group.flat().map((flow) => ({ ...flow, principal: joined }));
  });
}

function simplified(flows: readonly Flow[]): [flows: readonly Flow[], note?: string] {
  const hasOnePlace = new Set(flows.map(({ where }) => where).filter(Boolean)).size <= 1;
  const named = (name: 'topic' | 'project'): Flow[] =>
    flows.map((flow) => ({
      ...flow,
      topic: hasOnePlace ? flow[name] : `${flow[name]} ${flow.where}`.trim(),
    }));
  if (nodeCount(named('topic')) <= MAX_NODES) return [named('topic')];
  const note = `More than ${MAX_NODES} nodes, so topics are grouped by project. An arrow may be for only some of its topics.`;
  if (nodeCount(named('project')) <= MAX_NODES) return [named('project'), note];
  return [withPrincipalsJoined(named('project')), `${note} Principals with the same projects share a node.`];
}

/** One arrow for all the ways between two nodes. It shows the limits only if every way has some. */
function arrowOf(ways: readonly Flow[]): string {
  const certain = ways.filter(({ isCertain }) => isCertain);
  const limits = sortedSet((certain.length > 0 ? certain : ways).map((way) => way.limits.join(', ')));
  const text = limits.includes('') ? '' : limits.join('; or ');
  const words = [certain.length === 0 && 'maybe', text.length > MAX_LABEL ? 'with conditions' : text];
  const shown = words.filter(Boolean).join(', ');
  return `${certain.length > 0 ? '-->' : '-.->'}${shown && `|${label(shown)}|`}`;
}

export function mermaid(model: Model, conceal: (text: string) => string): string {
  const [flows, note] = simplified(JSON.parse(jsonText(flowsOf(model), conceal)));
  const nodes = new Map<string, Map<string, string>>();
  const idOf = (column: string, name: string): string => {
    const ids = getOrAdd(nodes, column, () => new Map<string, string>());
    return getOrAdd(ids, name, () => `${column}${ids.size + 1}`);
  };
  const pairs = groupBy(flows, ({ principal, direction, topic }) =>
    JSON.stringify([direction, principal, topic]),
  );
  const arrows = [...pairs.keys()].sort().map((key) => {
    const ways = pairs.get(key)!;
    const { principal, direction, topic } = ways[0];
    const ends = [idOf(direction === 'writes' ? 'writer' : 'reader', principal), idOf('topic', topic)];
    const [from, to] = direction === 'writes' ? ends : ends.reverse();
    return `${from} ${arrowOf(ways)} ${to}`;
  });
  // Without these, the reader of "shop/*" would seem to have nothing to do with the writer of "shop/orders".
  const topics = [...(nodes.get('topic') ?? [])];
  const parts = topics.flatMap(([pattern, whole]) =>
    topics
      .filter(([name, id]) => id !== whole && hasWildcard(pattern) && matches(pattern, name))
      .map(([, id]) => `${id} -.-|"is in"| ${whole}`),
  );
  const notes = [...(note ? [note] : []), ...model.notes.map((text) => `${text}.`)];
  if (flows.length === 0) notes.unshift('Nobody here can write or read records.');
  const shapes = ['writer', 'topic', 'reader'].flatMap((column) =>
    [...(nodes.get(column) ?? [])].map(
      ([name, id]) => id + (column === 'topic' ? `([${label(name)}])` : `[${label(name)}]`),
    ),
  );
  const flags = notes.map((text, index) => `note${index + 1}>${label(text)}]`);
  const lines = [...shapes, ...arrows, ...parts, ...flags];
  return `flowchart LR\n${lines.map((line) => `  ${line}\n`).join('')}`;
}
