// System policies that reach DataHub, beside the two that `DataHubAccountAccess` attaches. Each has a page in
// RAM's developer reference. docs/reference/command.md says which versions these are.

interface WidePolicy {
  /** Allowed on every resource, with no condition. */
  readonly actions: readonly string[];
  /** If not, the policy also allows something in other services. */
  readonly isWholeText?: true;
}

const inDataHub = (names: string): string[] => names.split(' ').map((name) => `dhs:${name}`);

export const WIDE_SYSTEM_POLICIES: ReadonlyMap<string, WidePolicy> = new Map<string, WidePolicy>([
  ['AdministratorAccess', { actions: ['*'], isWholeText: true }],
  ['PowerUserAccess', { actions: inDataHub('*') }],
  ['ReadOnlyAccess', { actions: inDataHub('Get* List* Describe* Query* BatchGet* BatchQuery*') }],
  [
    'AliyunDTSRolePolicy',
    {
      actions: inDataHub(
        'ListProject GetProject CreateTopic ListTopic GetTopic UpdateTopic ListShard MergeShard SplitShard ' +
          'PutRecords GetRecords GetCursors',
      ),
    },
  ],
  ['AliyunDatahubDwarfAccess', { actions: inDataHub('FetchConfig ReportStatus'), isWholeText: true }],
]);
