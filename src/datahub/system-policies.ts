import { Statement } from '../ram/statement';

export const FULL_ACCESS = 'AliyunDataHubFullAccess';
export const READ_ONLY_ACCESS = 'AliyunDataHubReadOnlyAccess';

const everywhere = (...actions: string[]): Statement => ({
  effect: 'Allow',
  actions,
  resources: ['*'],
  condition: [],
});

/** The system policies whose text we have. */
export const SYSTEM_POLICIES: ReadonlyMap<string, Statement> = new Map([
  [FULL_ACCESS, everywhere('dhs:*')],
  [READ_ONLY_ACCESS, everywhere('dhs:List*', 'dhs:Get*')],
]);
