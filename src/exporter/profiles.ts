// Reads the profiles of the `aliyun` CLI. The client's own reader is not used: it quotes the whole file in an
// error, and follows a profile to hosts other than `--endpoint`.
import { join } from 'node:path';
import { CredentialSource, Machine, RoleSession } from './credential-source';
import { ExportError } from './errors';
import { firstSet, Reader, SDK_FILE, VARIABLES } from './variables';
import { isRecord } from '../util/input';

type Profile = Record<string, unknown>;

const CONFIGURE = 'Run `aliyun configure`.';

function textAt(profile: Profile, key: string): string | undefined {
  const value = profile[key];
  return (typeof value === 'string' && value.trim()) || undefined;
}

/** Beside a long-term key, whose id starts with "LTAI", a token is left over from an earlier setting. */
function tokenOf(profile: Profile): string | undefined {
  return textAt(profile, 'access_key_id')?.startsWith('LTAI') ? undefined : textAt(profile, 'sts_token');
}

/** The CLI guesses a missing or empty mode from the fields. A token comes before a role. */
function modeInCli(profile: Profile): string {
  const mode = textAt(profile, 'mode');
  if (mode) return mode;
  if (textAt(profile, 'access_key_id')) {
    if (textAt(profile, 'sts_token')) return tokenOf(profile) ? 'StsToken' : 'AK';
    return textAt(profile, 'ram_role_arn') ? 'RamRoleArn' : 'AK';
  }
  if (textAt(profile, 'ram_role_name')) return 'EcsRamRole';
  return textAt(profile, 'oidc_provider_arn') ? 'OIDC' : 'AK';
}

/** The provider does not know the mode OIDC. As with an empty mode, it takes any keys that the profile holds. */
const isPlainKeysToProvider = ({ mode }: Profile): boolean => mode === '' || mode === 'OIDC';

export class Profiles {
  public static path(machine: Machine, reader: Reader): string {
    const standard = join(machine.home, '.aliyun', 'config.json');
    const setting = firstSet(machine, VARIABLES[reader].profileFile);
    if (!setting) return standard;
    const path = /^~[\\/]/.test(setting.value) ? join(machine.home, setting.value.slice(2)) : setting.value;
    // Alibaba Cloud's SDKs use the same variable for an INI file, which has none of the CLI's profiles.
    const isIni = setting.name === SDK_FILE && /^\s*[[#;]/.test(machine.readText(path) ?? '');
    return isIni ? standard : path;
  }

  /** `undefined` if there is no file. */
  public static read(machine: Machine, reader: Reader): Profiles | undefined {
    const path = Profiles.path(machine, reader);
    const text = machine.readText(path);
    if (text === undefined) return undefined;
    let config: unknown;
    try {
      config = JSON.parse(text);
    } catch {
      throw new ExportError(
        `${path} is not valid JSON. Correct it, or delete it and run \`aliyun configure\`.`,
      );
    }
    if (!isRecord(config) || !Array.isArray(config.profiles)) {
      throw new ExportError(`${path} has no list of profiles. ${CONFIGURE}`);
    }
    const current = textAt(config, 'current') ?? 'default';
    return new Profiles(machine, reader, path, config.profiles.filter(isRecord), current);
  }

  private constructor(
    private readonly machine: Machine,
    private readonly reader: Reader,
    public readonly path: string,
    private readonly profiles: readonly Profile[],
    public readonly current: string,
  ) {}

  /** `chain` holds the profiles that lead to this one through `source_profile`. */
  public sourceOf(name: string, chain: readonly string[] = []): CredentialSource {
    const profile = this.named(name);
    const refuse = (problem: string): never => {
      throw new ExportError(`${this.path}: the profile ${JSON.stringify(name)} ${problem}`);
    };
    const needed = (key: string): string => textAt(profile, key) ?? refuse(`has no ${key}. ${CONFIGURE}`);
    const keys = (securityToken?: string): CredentialSource => ({
      kind: 'keys',
      keys: {
        accessKeyId: needed('access_key_id'),
        accessKeySecret: needed('access_key_secret'),
        securityToken,
      },
    });
    const session = (): RoleSession => ({
      roleArn: needed('ram_role_arn'),
      sessionName: textAt(profile, 'ram_session_name'),
    });
    const role = (caller: CredentialSource): CredentialSource => ({
      kind: 'role',
      caller,
      ...session(),
      externalId: textAt(profile, 'external_id'),
    });

    if (chain.includes(name)) refuse('is its own source_profile. Give the chain a profile with keys.');
    // The provider hands a chain to Alibaba Cloud's library, which reads the other profiles as the CLI does.
    const isProvider = this.reader === 'provider' && chain.length === 0;
    const mode = isProvider && isPlainKeysToProvider(profile) ? 'AK' : modeInCli(profile);
    switch (mode) {
      case 'AK':
        return keys();
      case 'StsToken':
        return keys(needed('sts_token'));
      case 'RamRoleArn':
        return role(keys(tokenOf(profile)));
      case 'ChainableRamRoleArn':
        return role(this.sourceOf(needed('source_profile'), [...chain, name]));
      case 'OIDC':
        return {
          kind: 'oidc',
          ...session(),
          providerArn: needed('oidc_provider_arn'),
          tokenFile: needed('oidc_token_file'),
        };
      case 'CloudSSO':
      case 'OAuth':
        // The CLI signs in, and keeps the STS token that it gets in the profile.
        return Number(profile.sts_expiration) * 1000 > Date.now()
          ? keys(needed('sts_token'))
          : refuse(
              'has no valid STS token. Run `aliyun sts GetCallerIdentity` with it, which renews the token.',
            );
      case 'EcsRamRole':
        return {
          kind: 'ecs',
          roleName:
            firstSet(this.machine, VARIABLES[this.reader].ecsRole)?.value ??
            refuse(
              "uses the ECS metadata service. To allow that, set ALIBABA_CLOUD_ECS_METADATA to the role's name.",
            ),
        };
      default:
        return refuse(
          `has the mode ${JSON.stringify(mode)}, which export does not read. Put its keys in ` +
            'ALIBABA_CLOUD_ACCESS_KEY_ID, ALIBABA_CLOUD_ACCESS_KEY_SECRET and ALIBABA_CLOUD_SECURITY_TOKEN.',
        );
    }
  }

  /** The role of a profile whose mode is RamRoleArn. The provider assumes it even with keys from elsewhere. */
  public roleOf(name: string): string | undefined {
    const profile = this.find(name);
    return profile?.mode === 'RamRoleArn' ? textAt(profile, 'ram_role_arn') : undefined;
  }

  /** Whether the provider takes nothing from this profile, and goes on to its next source. */
  public isSkippedByProvider(name: string): boolean {
    const profile = this.named(name);
    return isPlainKeysToProvider(profile) ? !textAt(profile, 'access_key_id') : profile.mode === undefined;
  }

  /** Of two profiles with one name, the provider takes the last. */
  private find(name: string): Profile | undefined {
    return this.profiles.filter((profile) => profile.name === name).at(this.reader === 'provider' ? -1 : 0);
  }

  private named(name: string): Profile {
    const found = this.find(name);
    if (found) return found;
    const names = this.profiles.flatMap((profile) => textAt(profile, 'name') ?? []);
    const fix = names.length > 0 ? `Pass --profile with one of: ${names.join(', ')}.` : CONFIGURE;
    throw new ExportError(`${this.path} has no profile ${JSON.stringify(name)}. ${fix}`);
  }
}
