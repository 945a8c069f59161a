import { IResolvable, TerraformResource, Token } from 'cdktf';
import { Block } from './block';
import { toExpression, toQuotedTemplate, toTemplate } from './escape';
import { Fragment } from './hcl';
import { checkTagKeys } from './tags';
import { isRecord, withErrorPrefix } from '../util/input';

type Tags = Record<string, string>;

// Python sees an object as its nearest exported class. So `DataHubPolicy` stands between `Block` and `PolicyBlock`,
// and the two casts keep the members of `Block` out of the public API.
const Resource = Block as unknown as typeof TerraformResource;

/**
 * A RAM policy that the library has made from grants, as an Aspect sees it.
 *
 * It has the `tags` and `tagsInput` of a generated class, which tagging Aspects look for.
 */
export abstract class DataHubPolicy extends Resource {
  /** Set it to tag the policy. Reading it gives a token, as in a generated class. */
  public abstract tags: { [key: string]: string };
  /** The tags that are set, with those of `DataHubDefaults`. */
  public abstract readonly tagsInput?: { [key: string]: string };

  private constructor(...args: ConstructorParameters<typeof TerraformResource>) {
    super(...args);
  }

  /** Removes the tags that were set through `tags`. Those of `DataHubDefaults` stay. */
  public abstract resetTags(): void;
}

/** The block of a RAM policy. */
export class PolicyBlock extends (DataHubPolicy as unknown as typeof Block) {
  /** What was assigned to `tags`, and what the default tags were at that time. */
  private assigned?: { readonly tags: Tags; readonly defaults: Tags };

  public get tags(): Tags {
    return this.getStringMapAttribute('tags');
  }

  public set tags(tags: Tags) {
    const defaults = Object.entries(this.spec.tags ?? {}).map((entry) => entry.map(toTemplate));
    this.assigned = { tags: tags ?? {}, defaults: Object.fromEntries(defaults) };
  }

  public get tagsInput(): Tags | undefined {
    return this.tagsAs(toTemplate);
  }

  public resetTags(): void {
    this.tags = {};
  }

  /** Refuses tags that RAM or the provider would not keep, whoever has set them. */
  public checkTags(resolve: (value: unknown) => unknown): void {
    if (!this.assigned && !('tags' in this.rawOverrides)) return;
    const { resource }: Fragment = this.toTerraform();
    const tags = resolve(resource?.[this.spec.type][this.spec.id].tags);
    if (isRecord(tags)) withErrorPrefix(this.node.path, () => checkTagKeys(Object.keys(tags)));
  }

  protected get edited(): boolean {
    return super.edited || this.assigned !== undefined || Boolean(this.spec.tagMaps?.length);
  }

  protected synthesizeAttributes(): Record<string, unknown> {
    const tags = this.mergedTags() ?? this.tagsAs(toTemplate);
    return Object.assign(super.synthesizeAttributes(), tags && { tags });
  }

  protected synthesizeHclAttributes(): Record<string, unknown> {
    const tags = this.mergedTags() ?? this.tagsAs(toQuotedTemplate);
    return { ...super.synthesizeHclAttributes(), ...(tags && { tags: { value: tags, type: 'map' } }) };
  }

  /** All the tags as one expression, if some come as a whole map that only Terraform knows. */
  private mergedTags(): IResolvable | undefined {
    const { tagMaps = [] } = this.spec;
    if (tagMaps.length === 0) return undefined;
    return {
      creationStack: [],
      resolve: (context) => {
        const maps = [...tagMaps.map(toTemplate), context.resolve(this.tagsAs(toTemplate) ?? {})];
        return `\${merge(${maps.map(toExpression).join(', ')})}`;
      },
    };
  }

  /** A default tag that an Aspect has only copied still follows the defaults. */
  private tagsAs(convert: (text: string) => string): Tags | undefined {
    const { tags: assigned, defaults } = this.assigned ?? { tags: {}, defaults: {} };
    if (Token.isUnresolved(assigned)) return assigned;
    const tags: Tags = { ...assigned };
    for (const [key, text] of Object.entries(this.spec.tags ?? {})) {
      const given = toTemplate(key);
      if (tags[given] !== (defaults as Tags)[given]) continue;
      delete tags[given];
      tags[convert(key)] = convert(text);
    }
    return Object.keys(tags).length > 0 ? tags : undefined;
  }
}
