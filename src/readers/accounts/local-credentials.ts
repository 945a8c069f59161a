// A key that is written out in a provider came from the machine that synthesized. A laptop has it and CI may not,
// so it says nothing about the account, and no answer may depend on it.
import { loginOf, storedKey } from '../../evaluator/account';
import { PROVIDER } from '../../evaluator/doubt';
import { CREDENTIAL_SETTINGS } from '../../ram/account';
import { isRecord } from '../../util/input';
import { hasUnknown } from '../../util/unknown';
import { ReadOptions } from '../read-options';
import { asJson, Json, valueAt } from '../resources/values';

const without = (json: Json, keys: readonly string[]): Json =>
  Object.fromEntries(Object.entries(json).filter(([key]) => !keys.includes(key)));

function localSettingsOf(block: Json, { unrelated = [] }: ReadOptions): string[] {
  if (unrelated.includes(PROVIDER)) return CREDENTIAL_SETTINGS;
  const key = `${block.access_key}`;
  return key.includes('${') || hasUnknown(key) ? [] : ['access_key'];
}

/** The provider blocks of one stack, without what came from the machine. */
export function withoutLocalCredentials(blocks: readonly Json[], options: ReadOptions): Json[] {
  const all = blocks.map((block) => {
    const local = localSettingsOf(block, options);
    const rest = without(block, local);
    const values = local.map((name) => block[name]).filter(Boolean);
    return { rest, login: loginOf(rest), local: JSON.stringify(values) };
  });
  const main = all.find(({ rest }) => rest.alias === undefined) ?? all[0];
  if (options.asStored) {
    // The mark stands for whatever this machine gave, but only if it gave the same to every provider.
    const { keyMark } = options.asStored;
    if (!keyMark || all.some(({ local }) => local !== main.local)) return [...blocks];
    return all.map(({ rest }, index) =>
      CREDENTIAL_SETTINGS.some((name) => rest[name])
        ? blocks[index]
        : { ...rest, access_key: storedKey(keyMark) },
    );
  }
  // Two providers of one stack that differ only in their keys must not become one account.
  return all.map(({ rest, login, local }) => {
    const looksAlike =
      login.credentials === main.login.credentials && !(login.accountId && main.login.accountId);
    if (local === main.local || !looksAlike) return rest;
    return { ...rest, access_key: `the key of ${all.find((one) => one.local === local)!.rest.alias}` };
  });
}

/** The names under which a stack has the alicloud provider. */
export function alicloudProvidersIn(config: unknown): string[] {
  return Object.keys(valueAt(config, 'provider') ?? {}).filter((name) =>
    /(^|\/)alicloud$/.test(`${valueAt(config, 'terraform', 'required_providers', name, 'source') ?? name}`),
  );
}

/** The same for a whole stack. A key may also be the default of the variable that a provider reads. */
export function stackWithoutLocalCredentials(config: unknown, options: ReadOptions): unknown {
  if (!isRecord(config) || !isRecord(config.provider)) return config;
  const provider = { ...config.provider };
  const variable = { ...asJson(config.variable) };
  for (const name of alicloudProvidersIn(config)) {
    const blocks = [provider[name]].flat().filter(isRecord);
    provider[name] = withoutLocalCredentials(blocks, options);
    for (const { access_key: key } of options.asStored ? [] : blocks) {
      const id = /^\$\{var\.([\w-]+)\}$/.exec(`${key}`)?.[1] ?? '';
      const block = valueAt(variable, id);
      if (isRecord(block)) variable[id] = without(block, ['default']);
    }
  }
  return { ...config, provider, variable };
}
