import { Construct } from 'constructs';
import { allow, Grant, GRANT_KEYS, GrantProps } from './grant';
import { EVERY, singleName } from './reach';
import { PROJECT_LEVELS } from '../datahub/bundles';
import { PROJECT } from '../datahub/names';
import { checkChoice } from '../util/input';

/** How much of a project to open. Each level includes those before it, and no upgrade adds an action to one. */
export enum ProjectAccessLevel {
  /** See the project and its topics, shards and schemas, and list what else it holds. No records. */
  VIEW = 'VIEW',
  /** Also GetCursor and GetRecords. */
  READ = 'READ',
  /** Also PutRecords, and committing offsets. */
  READ_WRITE = 'READ_WRITE',
  /** Everything inside the project, and UpdateProject. Not CreateProject or DeleteProject. */
  ADMIN = 'ADMIN',
}

/** Props of `DataHubProjectAccess`. */
export interface DataHubProjectAccessProps extends GrantProps {
  /** The project. It may end in `*`. */
  readonly project: string;
  /** How much of it to open. */
  readonly level: ProjectAccessLevel;
}

const KEYS = [...GRANT_KEYS, 'project', 'level'];

/** One level of access to a whole project, its future topics included. */
export class DataHubProjectAccess extends Grant {
  constructor(scope: Construct, id: string, props: DataHubProjectAccessProps) {
    super(scope, id);
    this._declare(props, KEYS, () =>
      allow(props, {
        permissions: checkChoice('level', props.level, 'ProjectAccessLevel', PROJECT_LEVELS),
        project: singleName('project', props.project, PROJECT),
        topic: EVERY,
        subscription: EVERY,
      }),
    );
  }
}
