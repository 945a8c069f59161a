// Warns of names in grants that do not fit the streams of the app. RAM takes any name, so a Deny on a misspelt topic
// would deploy, and deny nothing.
import { ISynthesisSession } from 'cdktf';
import { Declaration, GrantedNames } from './declaration';
import { Grantees } from './grantees';
import { MadeStreams } from './made-streams';
import { hasToken } from './props';
import { getOrAdd } from '../util/collections';
import { nearest } from '../util/nearest';

/** One synthesis reads the app once, however many stacks have grants. */
const STREAMS = new WeakMap<ISynthesisSession, MadeStreams>();

const propAt = ({ prop, listed }: GrantedNames, index: number): string =>
  listed ? `${prop}[${index}]` : prop;

function unmadeTopic(prop: string, topic: string, project: string, made: ReadonlySet<string>): string {
  const meant = nearest(topic, [...made].sort());
  return (
    `${prop} "${topic}" is no topic that this app makes in its project "${project}". ` +
    `${meant ? `Did you mean "${meant}"? ` : ''}If the topic is made elsewhere, say so with Topic.fromName.`
  );
}

export function warnOfNames(
  grantees: Grantees,
  grants: readonly Declaration[],
  session: ISynthesisSession,
): void {
  const { stack } = grantees;
  const streams = getOrAdd(STREAMS, session, () => new MadeStreams(stack.node.root));
  const values = new Map<string, string | undefined>();
  const known = (name: string): string | undefined =>
    hasToken(name) ? getOrAdd(values, name, () => streams.known(stack, name)) : name;

  for (const { owner, access } of grants) {
    const {
      project: projects,
      topic: topics,
      subscription: ids,
    } = (typeof access !== 'string' && access.names) || {};
    const project = projects && known(projects.values[0]);
    if (!project || project.endsWith('*') || !topics) continue;
    topics.values.forEach((topic, index) => {
      if (hasToken(topic) || topic.endsWith('*')) return;
      const made = streams.topicsOf(project);
      if (made && !made.has(topic))
        grantees.warn(owner, unmadeTopic(propAt(topics, index), topic, project, made));
    });
    ids?.values.forEach((id, index) => {
      const actual = hasToken(id) ? streams.topicOfSubscription(stack, id) : undefined;
      const names = actual ? topics.values.map(known) : [undefined];
      if (names.some((name) => name === undefined || name.endsWith('*') || `${project}/${name}` === actual))
        return;
      grantees.warn(
        owner,
        `${propAt(ids, index)} is a subscription of the topic "${actual}", but the grant is for ` +
          `"${project}/${names.join('", "')}". Name that topic, or pass a subscription of this one.`,
      );
    });
  }
}
