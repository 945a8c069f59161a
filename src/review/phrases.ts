// Puts actions on resources back into the words of the grants that would give them.
import { HeldActions, Phrase, Vocabulary } from './vocabulary';
import { namesText, whereText } from './wording';
import { arnNamesOf } from '../datahub/arn-names';
import * as bundles from '../datahub/bundles';
import { CATALOGUE, Permission } from '../datahub/catalogue';
import { getOrAdd } from '../util/collections';

// Widest first.
const PHRASES: readonly (Omit<Phrase, 'actions'> & { permissions: readonly Permission[] })[] = [
  { words: 'browse the console', permissions: bundles.BROWSE_CONSOLE, over: 'console' },
  { words: 'administer', permissions: bundles.PROJECT_LEVELS.ADMIN, over: 'project' },
  { words: 'read and write', permissions: bundles.PROJECT_LEVELS.READ_WRITE, over: 'project' },
  { words: 'read', permissions: bundles.PROJECT_LEVELS.READ, over: 'project' },
  { words: 'view', permissions: bundles.PROJECT_LEVELS.VIEW, over: 'project' },
  { words: 'create topics in', permissions: bundles.CREATE_TOPICS, over: 'project' },
  {
    words: 'manage the subscriptions, and so the offsets, of',
    permissions: bundles.MANAGE_SUBSCRIPTIONS,
    over: 'topic',
  },
  { words: 'manage the connectors of', permissions: bundles.MANAGE_CONNECTORS, over: 'topic' },
  { words: 'scale the shards of', permissions: bundles.SCALE_SHARDS, over: 'topic' },
  { words: 'publish and subscribe to', permissions: bundles.PUBLISH_AND_SUBSCRIBE, over: 'topic' },
  { words: 'publish to', permissions: bundles.PUBLISH, over: 'topic' },
  { words: 'subscribe to', permissions: bundles.SUBSCRIBE, over: 'topic' },
  { words: 'commit offsets of', permissions: bundles.COMMIT, over: 'subscription' },
];

/** Some words, and the resources that they are said of. */
export interface Sentence {
  readonly words: string;
  readonly targets: string[];
  readonly where?: string;
}

export const WORDS: Vocabulary = new Vocabulary(
  CATALOGUE,
  PHRASES.map(({ permissions, ...phrase }) => ({
    ...phrase,
    actions: permissions.map(({ action }) => action),
  })),
  arnNamesOf,
);

/** Many grants have these, so a principal that gains a grant often has them already. */
const SUPPORTING = ['dhs:GetProject', 'dhs:GetTopic', 'dhs:ListShard'];

/** One sentence for each phrase, with all the names that it is true of. */
export function phrasesFor(
  held: HeldActions,
  isDeny: boolean,
  hasAlready?: (action: string, arn: string) => boolean,
): Sentence[] {
  const isSupported = (action: string, arn: string): boolean =>
    SUPPORTING.includes(action) && hasAlready?.(action, arn) === true;
  const sentences = new Map<string, Sentence>();
  for (const { words, arnNames, isNamed } of WORDS.matches(held, isDeny, isSupported)) {
    const where = whereText(arnNames);
    const empty: Sentence = { words, targets: [], where };
    const { targets } = getOrAdd(sentences, `${words} ${where}`, () => empty);
    if (isNamed) targets.push(namesText(arnNames));
  }
  return [...sentences.values()];
}

export function sentenceText({ words, targets, where }: Sentence): string {
  return [words, targets.join(', '), where].filter(Boolean).join(' ');
}
