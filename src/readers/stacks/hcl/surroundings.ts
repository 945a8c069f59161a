// A value that only an apply gives depends on more than its own block: on the settings of its provider, and, for a
// data source, on the resources that it may list.
import { EvaluatedStack } from './stack';
import { loginOf } from '../../../evaluator/account';
import { PRINCIPAL_KINDS } from '../../../ram/principal';
import { bareAddress } from '../../../terraform-rules/addresses';
import { attachmentType } from '../../../terraform-rules/resource-types';
import { isRecord } from '../../../util/input';
import { MEMBERSHIP_TYPE, SCOPED_ATTACHMENT_TYPE, withoutCosmetics } from '../../resources/resource-types';
import { isKnown, valueAt } from '../../resources/values';

const EIP_TYPES = ['alicloud_eip', 'alicloud_eip_address'];

/** A `name_regex` that means the same to the provider and to us, and that cannot be slow. */
const PLAIN_REGEX = /^\^?[\w.-]*(\.\*)?\$?$/;

export function providerBlock(stack: EvaluatedStack, provider: unknown): unknown {
  const [name, alias] = bareAddress(provider).split('.');
  const blocks = [valueAt(stack.config, 'provider', name) ?? []].flat();
  return stack.value(blocks.find((block) => valueAt(block, 'alias') === alias));
}

/** The settings of a provider such as `alicloud.eu` that decide what it sees. */
export function providerSettings(stack: EvaluatedStack, provider: unknown): unknown {
  const settings = providerBlock(stack, provider);
  return /^(\$\{)?alicloud(\.|\}|$)/.test(`${provider}`)
    ? [loginOf(settings), valueAt(settings, 'region')]
    : settings;
}

/** A data source is named after the type that it lists, in the plural. */
function typesListedBy(dataType: string): string[] {
  const types = [dataType.replace(/ies$/, 'y'), dataType.replace(/es$/, ''), dataType.replace(/s$/, '')];
  return [...new Set(types.some((type) => EIP_TYPES.includes(type)) ? EIP_TYPES : types)];
}

/** A list of RAM can be filtered by what is attached, and by who is in a group. */
function typesFilteredBy(dataType: string, data: unknown): string[] {
  const has = (...names: string[]): boolean => names.some((name) => valueAt(data, name) != null);
  if (!dataType.startsWith('alicloud_ram_')) return [];
  const attachments = PRINCIPAL_KINDS.map((kind) => attachmentType({ kind }));
  const byPrincipal = dataType === 'alicloud_ram_policies' && has('user_name', 'group_name', 'role_name');
  return [
    ...(has('policy_name') || byPrincipal ? [...attachments, SCOPED_ATTACHMENT_TYPE] : []),
    ...(has('group_name', 'user_name') ? [MEMBERSHIP_TYPE, 'alicloud_ram_user_group_attachment'] : []),
  ];
}

function mayMatch(regex: unknown, type: string, resource: unknown): boolean {
  const name = valueAt(resource, `${type.split('_').at(-1)}_name`) ?? valueAt(resource, 'name');
  const isDecided =
    typeof regex === 'string' && PLAIN_REGEX.test(regex) && typeof name === 'string' && isKnown(name);
  return !isDecided || new RegExp(regex).test(name);
}

function resourcesOfType(stack: EvaluatedStack, type: string): unknown[] {
  return stack.allStacks().flatMap((one) =>
    Object.values(valueAt(one.config, 'resource', type) ?? {})
      .filter(isRecord)
      .flatMap((block) =>
        one.instancesOf(block).map(({ bindings }) => one.value(withoutCosmetics(block), bindings)),
      ),
  );
}

/** A data source such as `alicloud_ram_users` lists what the app itself makes, too. */
export function resourcesListedBy(stack: EvaluatedStack, dataType: string, data: unknown): unknown[] {
  const [ids, regex] = ['ids', 'name_regex'].map((name) => stack.value(valueAt(data, name)));
  // An id that is written out belongs to something that exists already.
  const isFixed = Array.isArray(ids) && ids.length > 0 && isKnown(ids);
  const listed = (isFixed ? [] : typesListedBy(dataType)).flatMap((type) =>
    resourcesOfType(stack, type).filter((resource) => mayMatch(regex, type, resource)),
  );
  return [...listed, ...typesFilteredBy(dataType, data).flatMap((type) => resourcesOfType(stack, type))];
}
