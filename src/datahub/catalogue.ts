// DataHub's operations, each with the action and the resource that RAM checks for it. A row gives nobody
// access: what each grant allows is listed in `bundles.ts`.
import { ResourceForm } from './resource-form';

/** An action, and the form of the ARN that it is checked on. */
export interface Permission {
  readonly name: string;
  readonly action: string;
  readonly resourceForm: ResourceForm;
}

interface Row {
  readonly on: ResourceForm;
  /** The operation whose action RAM checks in place of this one's. */
  readonly checkedAs?: string;
  /** Added by the OpenAPI of 2024-06-20; the others are on the access-control page of 2019. */
  readonly openApi?: true;
}

const TABLE = {
  CreateProject: { on: ResourceForm.PROJECTS },
  ListProject: { on: ResourceForm.PROJECTS },
  ListProjects: { on: ResourceForm.PROJECTS, openApi: true },
  DeleteProject: { on: ResourceForm.PROJECT },
  GetProject: { on: ResourceForm.PROJECT },
  UpdateProject: { on: ResourceForm.PROJECT, openApi: true },
  CreateTopic: { on: ResourceForm.TOPICS },
  ListTopic: { on: ResourceForm.TOPICS },
  ListTopics: { on: ResourceForm.TOPICS, openApi: true },
  DeleteTopic: { on: ResourceForm.TOPIC },
  GetTopic: { on: ResourceForm.TOPIC },
  UpdateTopic: { on: ResourceForm.TOPIC },
  ListShard: { on: ResourceForm.TOPIC },
  MergeShard: { on: ResourceForm.TOPIC },
  SplitShard: { on: ResourceForm.TOPIC },
  PutRecords: { on: ResourceForm.TOPIC },
  GetRecords: { on: ResourceForm.TOPIC },
  GetCursor: { on: ResourceForm.TOPIC, checkedAs: 'GetRecords' },
  CreateSubscription: { on: ResourceForm.SUBSCRIPTIONS },
  ListSubscription: { on: ResourceForm.SUBSCRIPTIONS },
  ListSubscriptions: { on: ResourceForm.SUBSCRIPTIONS, openApi: true },
  DeleteSubscription: { on: ResourceForm.SUBSCRIPTION },
  GetSubscription: { on: ResourceForm.SUBSCRIPTION },
  UpdateSubscription: { on: ResourceForm.SUBSCRIPTION },
  CommitOffset: { on: ResourceForm.SUBSCRIPTION, checkedAs: 'GetSubscription' },
  GetOffset: { on: ResourceForm.SUBSCRIPTION, checkedAs: 'GetSubscription' },
  CreateConnector: { on: ResourceForm.CONNECTORS },
  DeleteConnector: { on: ResourceForm.CONNECTORS },
  GetConnector: { on: ResourceForm.CONNECTORS },
  UpdateConnector: { on: ResourceForm.CONNECTORS },
  ListConnector: { on: ResourceForm.CONNECTORS },
  ListConnectors: { on: ResourceForm.CONNECTORS, openApi: true },
  ListSchemas: { on: ResourceForm.SCHEMAS, openApi: true },
  GetSchema: { on: ResourceForm.SCHEMA, openApi: true },
  ListGroups: { on: ResourceForm.GROUPS, openApi: true },
  GetGroup: { on: ResourceForm.GROUP, openApi: true },
} satisfies Record<string, Row>;

export type OperationName = keyof typeof TABLE;
export type CatalogueEntry = Permission & Pick<Row, 'openApi'>;

export const CATALOGUE: readonly CatalogueEntry[] = Object.entries<Row>(TABLE).map(([name, row]) => ({
  name,
  action: `dhs:${row.checkedAs ?? name}`,
  resourceForm: row.on,
  openApi: row.openApi,
}));

const BY_NAME = new Map(CATALOGUE.map((entry) => [entry.name.toLowerCase(), entry]));

/** One entry for each action: the operation that gave the action its name. */
export const ACTIONS: readonly CatalogueEntry[] = CATALOGUE.filter(
  ({ name, action }) => action === `dhs:${name}`,
);

const BY_ACTION = new Map(ACTIONS.map((entry) => [entry.action.toLowerCase(), entry]));

export function operationNamed(name: OperationName): CatalogueEntry {
  return BY_NAME.get(name.toLowerCase())!;
}

export function findOperation(name: string): CatalogueEntry | undefined {
  return BY_NAME.get(name.toLowerCase());
}

export function findAction(action: string): CatalogueEntry | undefined {
  return BY_ACTION.get(action.toLowerCase());
}

/** The name of an operation's constant in `Operation`, such as `GET_RECORDS`. */
export function constantName(name: string): string {
  return name.replace(/([a-z])([A-Z])/g, '$1_$2').toUpperCase();
}

/** Whether this is one action of DataHub, with no wildcard. It need not be in the catalogue. */
export function isAction(action: unknown): action is string {
  return typeof action === 'string' && /^dhs:[A-Za-z][A-Za-z0-9]{0,127}$/.test(action);
}

/** The names of all the operations that one action allows. */
export function operationsOf(action: string): string[] {
  return CATALOGUE.filter((entry) => entry.action === action).map((entry) => entry.name);
}
