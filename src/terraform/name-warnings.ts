// Warns of names in grants that do not fit the streams of the app. RAM takes any name, so a Deny on a misspelt topic,
// or in another region, would deploy and deny nothing.
import { ISynthesisSession } from 'cdktf';
import { Declaration, GrantedNames } from './declaration';
import { Grantees } from './grantees';
import { MadeProject, MadeStreams } from './made-streams';
import { hasToken } from './props';
import { getOrAdd } from '../util/collections';
import { nearest } from '../util/nearest';
import { hasUnknown } from '../util/unknown';

/** One synthesis reads the app once, however many stacks have grants. */
const STREAMS = new WeakMap<ISynthesisSession, MadeStreams>();

const propAt = ({ prop, listed }: GrantedNames, index: number): string =>
  listed ? `${prop}[${index}]` : prop;

function otherRegion({ name, regions }: MadeProject, region: string): string[] {
  if (region === '*' || hasUnknown(region) || regions.has(region) || regions.has(undefined)) return [];
  return [
    `the grant is for the region ${region}, but this app makes the project "${name}" in ${[...regions].join(' and ')}. ` +
      'If you mean that project, give the grant its region, as in region: project.region.',
  ];
}

function unmadeTopics(streams: MadeStreams, project: MadeProject, topics: GrantedNames): string[] {
  return topics.values.flatMap((topic, index) => {
    const made = hasToken(topic) || topic.endsWith('*') ? undefined : streams.topicsOf(project);
    if (!made || made.has(topic)) return [];
    const meant = nearest(topic, [...made].sort());
    return (
      `${propAt(topics, index)} "${topic}" is no topic that this app makes in its project "${project.name}". ` +
      `${meant ? `Did you mean "${meant}"? ` : ''}If the topic is made elsewhere, say so with Topic.fromName.`
    );
  });
}

function otherSubscriptions(
  streams: MadeStreams,
  { stack }: Grantees,
  names: Record<'project' | 'topic' | 'subscription', GrantedNames>,
): string[] {
  return names.subscription.values.flatMap((id, index) => {
    const actual = hasToken(id) ? streams.topicOfSubscription(stack, id) : {};
    return (['project', 'topic'] as const).flatMap((level) => {
      if (actual[level] === undefined) return [];
      const granted = names[level].values.map((name) => streams.known(stack, name));
      if (granted.some((name) => name === undefined || name.endsWith('*') || name === actual[level])) {
        return [];
      }
      return (
        `${propAt(names.subscription, index)} is a subscription in the ${level} "${actual[level]}", but the grant is ` +
        `for "${granted.join('", "')}". Name that ${level}, or pass one of this one's subscriptions.`
      );
    });
  });
}

export function warnOfNames(
  grantees: Grantees,
  grants: readonly Declaration[],
  session: ISynthesisSession,
): void {
  const { stack } = grantees;
  const streams = getOrAdd(STREAMS, session, () => new MadeStreams(stack.node.root));
  const projects = new Map<string, MadeProject | null>();
  for (const grant of grants) {
    const { project, topic, subscription } = (typeof grant.access !== 'string' && grant.access.names) || {};
    if (!project) continue;
    const [name] = project.values;
    const made = getOrAdd(projects, name, () => streams.project(stack, name) ?? null);
    if (!made && !subscription) continue;
    const warnings = [
      ...(made ? otherRegion(made, grantees.regionOf(grant)) : []),
      ...(made && topic ? unmadeTopics(streams, made, topic) : []),
      ...(topic && subscription
        ? otherSubscriptions(streams, grantees, { project, topic, subscription })
        : []),
    ];
    for (const warning of warnings) grantees.warn(grant.owner, warning);
  }
}
