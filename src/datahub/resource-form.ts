/** The shape of the ARN on which RAM checks an operation. A `*` here is a literal part of that ARN. */
export enum ResourceForm {
  /** `projects/*` */
  PROJECTS = 'PROJECTS',
  /** `projects/<project>` */
  PROJECT = 'PROJECT',
  /** `projects/<project>/topics/*` */
  TOPICS = 'TOPICS',
  /** `projects/<project>/topics/<topic>` */
  TOPIC = 'TOPIC',
  /** `projects/<project>/topics/<topic>/subscriptions/*` */
  SUBSCRIPTIONS = 'SUBSCRIPTIONS',
  /** `projects/<project>/topics/<topic>/subscriptions/<subscription>` */
  SUBSCRIPTION = 'SUBSCRIPTION',
  /** `projects/<project>/topics/<topic>/connectors/*` */
  CONNECTORS = 'CONNECTORS',
  /** `projects/<project>/topics/<topic>/schemas/*` */
  SCHEMAS = 'SCHEMAS',
  /** `projects/<project>/topics/<topic>/schemas/<version>`. A grant covers every version. */
  SCHEMA = 'SCHEMA',
  /** `projects/<project>/groups/*` */
  GROUPS = 'GROUPS',
  /** `projects/<project>/groups/<group>`. A grant covers every consumer group of the project. */
  GROUP = 'GROUP',
}

export type Level = 'project' | 'topic' | 'subscription' | 'connector' | 'schema' | 'group';

export interface Shape {
  /** The levels that the ARN names, outermost first. */
  readonly named: readonly Level[];
  /** The last level, where the ARN ends in a literal `*`. */
  readonly every?: Level;
}

export const SHAPES: Record<ResourceForm, Shape> = {
  PROJECTS: { named: [], every: 'project' },
  PROJECT: { named: ['project'] },
  TOPICS: { named: ['project'], every: 'topic' },
  TOPIC: { named: ['project', 'topic'] },
  SUBSCRIPTIONS: { named: ['project', 'topic'], every: 'subscription' },
  SUBSCRIPTION: { named: ['project', 'topic', 'subscription'] },
  CONNECTORS: { named: ['project', 'topic'], every: 'connector' },
  SCHEMAS: { named: ['project', 'topic'], every: 'schema' },
  SCHEMA: { named: ['project', 'topic', 'schema'] },
  GROUPS: { named: ['project'], every: 'group' },
  GROUP: { named: ['project', 'group'] },
};

export function arnPrefix(region: string, account: string): string {
  return `acs:dhs:${region}:${account}:`;
}

const PATH_PIECES = new Map(
  Object.entries(SHAPES).map(([form, { named, every }]) => {
    const pieces = named.map((level, index) => `${index > 0 ? '/' : ''}${level}s/`);
    return [form, [...pieces, every ? `${named.length > 0 ? '/' : ''}${every}s/*` : '']];
  }),
);

/** The fixed text of a form's path: before each of its names, and after the last. */
export function pathPieces(form: ResourceForm): readonly string[] {
  return PATH_PIECES.get(form)!;
}

/** What follows the account in an ARN. */
export function pathOf(form: ResourceForm, nameAt: (level: Level) => string): string {
  const pieces = pathPieces(form);
  return SHAPES[form].named.reduce(
    (path, level, index) => path + nameAt(level) + pieces[index + 1],
    pieces[0],
  );
}
