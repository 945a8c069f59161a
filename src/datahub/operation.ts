import { findAction, findOperation, isAction, Permission } from './catalogue';
import { ResourceForm, SHAPES } from './resource-form';
import { withErrorPrefix, checkChoice, isRecord, refuse } from '../util/input';

/**
 * A call to DataHub, with the action and the resource that RAM checks for it.
 *
 * Every operation has a constant. jsii bars names that start with `GET_`, so those start with `OP_GET_`, as in
 * `OP_GET_RECORDS`. TypeScript and JavaScript also have them without the `OP_`.
 */
export class Operation {
  /** Checked on all projects at once. */
  public static readonly CREATE_PROJECT: Operation = Operation.named('CreateProject');
  /** Checked on all projects at once. */
  public static readonly LIST_PROJECT: Operation = Operation.named('ListProject');
  /** Checked on all projects at once. */
  public static readonly LIST_PROJECTS: Operation = Operation.named('ListProjects');
  /** Checked on a project. */
  public static readonly DELETE_PROJECT: Operation = Operation.named('DeleteProject');
  /** Checked on a project. */
  public static readonly OP_GET_PROJECT: Operation = Operation.named('GetProject');
  /** Checked on a project. */
  public static readonly UPDATE_PROJECT: Operation = Operation.named('UpdateProject');
  /** Checked on all topics of a project at once. */
  public static readonly CREATE_TOPIC: Operation = Operation.named('CreateTopic');
  /** Checked on all topics of a project at once. */
  public static readonly LIST_TOPIC: Operation = Operation.named('ListTopic');
  /** Checked on all topics of a project at once. */
  public static readonly LIST_TOPICS: Operation = Operation.named('ListTopics');
  /** Checked on a topic. */
  public static readonly DELETE_TOPIC: Operation = Operation.named('DeleteTopic');
  /** Checked on a topic. */
  public static readonly OP_GET_TOPIC: Operation = Operation.named('GetTopic');
  /** Checked on a topic. */
  public static readonly UPDATE_TOPIC: Operation = Operation.named('UpdateTopic');
  /** Checked on a topic. */
  public static readonly LIST_SHARD: Operation = Operation.named('ListShard');
  /** Checked on a topic. */
  public static readonly MERGE_SHARD: Operation = Operation.named('MergeShard');
  /** Checked on a topic. */
  public static readonly SPLIT_SHARD: Operation = Operation.named('SplitShard');
  /** Checked on a topic. */
  public static readonly PUT_RECORDS: Operation = Operation.named('PutRecords');
  /** Checked on a topic. Shares its action with GetCursor. */
  public static readonly OP_GET_RECORDS: Operation = Operation.named('GetRecords');
  /** Checked on a topic. Shares its action with GetRecords. */
  public static readonly OP_GET_CURSOR: Operation = Operation.named('GetCursor');
  /** Checked on all subscriptions of a topic at once. */
  public static readonly CREATE_SUBSCRIPTION: Operation = Operation.named('CreateSubscription');
  /** Checked on all subscriptions of a topic at once. */
  public static readonly LIST_SUBSCRIPTION: Operation = Operation.named('ListSubscription');
  /** Checked on all subscriptions of a topic at once. */
  public static readonly LIST_SUBSCRIPTIONS: Operation = Operation.named('ListSubscriptions');
  /** Checked on a subscription. */
  public static readonly DELETE_SUBSCRIPTION: Operation = Operation.named('DeleteSubscription');
  /** Checked on a subscription. Shares its action with CommitOffset and GetOffset. */
  public static readonly OP_GET_SUBSCRIPTION: Operation = Operation.named('GetSubscription');
  /** Checked on a subscription. */
  public static readonly UPDATE_SUBSCRIPTION: Operation = Operation.named('UpdateSubscription');
  /** Checked on a subscription. Shares its action with GetSubscription and GetOffset. */
  public static readonly COMMIT_OFFSET: Operation = Operation.named('CommitOffset');
  /** Checked on a subscription. Shares its action with GetSubscription and CommitOffset. */
  public static readonly OP_GET_OFFSET: Operation = Operation.named('GetOffset');
  /** Checked on all connectors of a topic at once. */
  public static readonly CREATE_CONNECTOR: Operation = Operation.named('CreateConnector');
  /** Checked on all connectors of a topic at once. */
  public static readonly DELETE_CONNECTOR: Operation = Operation.named('DeleteConnector');
  /** Checked on all connectors of a topic at once. */
  public static readonly OP_GET_CONNECTOR: Operation = Operation.named('GetConnector');
  /** Checked on all connectors of a topic at once. */
  public static readonly UPDATE_CONNECTOR: Operation = Operation.named('UpdateConnector');
  /** Checked on all connectors of a topic at once. */
  public static readonly LIST_CONNECTOR: Operation = Operation.named('ListConnector');
  /** Checked on all connectors of a topic at once. */
  public static readonly LIST_CONNECTORS: Operation = Operation.named('ListConnectors');
  /** Checked on all schemas of a topic at once. */
  public static readonly LIST_SCHEMAS: Operation = Operation.named('ListSchemas');
  /** Checked on the schemas of a topic. */
  public static readonly OP_GET_SCHEMA: Operation = Operation.named('GetSchema');
  /** Checked on all consumer groups of a project at once. */
  public static readonly LIST_GROUPS: Operation = Operation.named('ListGroups');
  /** Checked on the consumer groups of a project. */
  public static readonly OP_GET_GROUP: Operation = Operation.named('GetGroup');

  // Only TypeScript and JavaScript have these names.
  /** @jsii ignore */
  public static readonly GET_PROJECT: Operation = Operation.OP_GET_PROJECT;
  /** @jsii ignore */
  public static readonly GET_TOPIC: Operation = Operation.OP_GET_TOPIC;
  /** @jsii ignore */
  public static readonly GET_RECORDS: Operation = Operation.OP_GET_RECORDS;
  /** @jsii ignore */
  public static readonly GET_CURSOR: Operation = Operation.OP_GET_CURSOR;
  /** @jsii ignore */
  public static readonly GET_SUBSCRIPTION: Operation = Operation.OP_GET_SUBSCRIPTION;
  /** @jsii ignore */
  public static readonly GET_OFFSET: Operation = Operation.OP_GET_OFFSET;
  /** @jsii ignore */
  public static readonly GET_CONNECTOR: Operation = Operation.OP_GET_CONNECTOR;
  /** @jsii ignore */
  public static readonly GET_SCHEMA: Operation = Operation.OP_GET_SCHEMA;
  /** @jsii ignore */
  public static readonly GET_GROUP: Operation = Operation.OP_GET_GROUP;

  /**
   * An action that the catalogue lacks.
   * @param action spelt out, such as `dhs:CommitOffset`
   * @param resourceForm the ARN on which RAM checks it
   */
  public static custom(action: string, resourceForm: ResourceForm): Operation {
    return withErrorPrefix('Operation.custom', () => {
      checkChoice('resourceForm', resourceForm, 'ResourceForm', SHAPES);
      if (!isAction(action)) {
        const fix = 'Use "dhs:" and then letters or digits, with no wildcard.';
        refuse('action', action, 'is not a DataHub action', fix);
      }
      const known = findAction(action);
      if (known && known.resourceForm !== resourceForm) {
        const fix = `Use ResourceForm.${known.resourceForm}.`;
        refuse('resourceForm', resourceForm, `is not where RAM checks ${known.action}`, fix);
      }
      return new Operation(known?.name ?? action.slice(4), known?.action ?? action, resourceForm);
    });
  }

  /** The operation with this name in DataHub's API, such as `GetRecords`. */
  public static named(name: string): Operation {
    const fix = 'Use a name from docs/reference/operations.md, or Operation.custom(...).';
    const known = withErrorPrefix(
      'Operation.named',
      () => findOperation(String(name)) ?? refuse('name', name, 'is not in the catalogue', fix),
    );
    return new Operation(known.name, known.action, known.resourceForm);
  }

  /** The name in DataHub's API, such as `GetCursor`. */
  public readonly name: string;
  /** The action that RAM checks, such as `dhs:GetRecords`. */
  public readonly action: string;
  /** The ARN on which RAM checks it. */
  public readonly resourceForm: ResourceForm;

  private constructor(name: string, action: string, resourceForm: ResourceForm) {
    this.name = name;
    this.action = action;
    this.resourceForm = resourceForm;
  }
}

/** Checks the fields and not the class. An app can hold two copies of this library, and `instanceof` knows only one. */
export function checkOperation(prop: string, value: unknown): Permission {
  if (!isRecord(value) || !isAction(value.action) || !Object.hasOwn(SHAPES, String(value.resourceForm))) {
    const fix = 'Use a constant such as Operation.PUT_RECORDS, or Operation.custom(...).';
    refuse(prop, value, 'is not an operation', fix);
  }
  return { name: String(value.name), action: value.action, resourceForm: value.resourceForm as ResourceForm };
}
