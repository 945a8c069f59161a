// RAM's calls on custom policies, their versions and their tags.
import { ApiError, must } from './api-error';
import { SYSTEM_POLICIES } from '../../support/reference';

export interface Policy {
  /** Oldest first. The last is in force. */
  versions: string[];
  description: string;
  tags: Record<string, string>;
}

function checked(document) {
  must(Buffer.byteLength(document) <= 6144, 400, 'InvalidParameter.PolicyDocument.Length');
  try {
    const { Version, Statement } = JSON.parse(document);
    if (Version === '1' && Statement.length > 0) return document;
  } catch {
    // Refused below.
  }
  throw new ApiError(400, 'MalformedPolicyDocument');
}

function withTags(tags, json = '[]') {
  const all = { ...tags, ...Object.fromEntries(JSON.parse(json).map(({ Key, Value }) => [Key, Value])) };
  must(Object.keys(all).length <= 20, 409, 'LimitExceeded.Tag');
  return all;
}

export const typeOf = (name) => (name in SYSTEM_POLICIES ? 'System' : 'Custom');

export class Policies extends Map<string, Policy> {
  named(name) {
    must(this.has(name), 404, 'EntityNotExist.Policy');
    return this.get(name)!;
  }

  /** The text in force of a custom or a system policy. */
  documentOf(name) {
    return typeOf(name) === 'System'
      ? JSON.stringify({ Version: '1', Statement: SYSTEM_POLICIES[name] })
      : this.named(name).versions.at(-1)!;
  }

  /** `holdersOf` gives the kinds of the principals that a policy is attached to. */
  actions(holdersOf: (name: string) => string[]) {
    const tagged = ({ ResourceNames }) => this.named(JSON.parse(ResourceNames)[0]);
    return {
      CreatePolicy: ({ PolicyName, PolicyDocument, Description, Tag }) => {
        must(/^[A-Za-z0-9-]{1,128}$/.test(PolicyName), 400, 'InvalidParameter.PolicyName.InvalidChars');
        must(!this.has(PolicyName), 409, 'EntityAlreadyExists.Policy');
        must(this.size < 1500, 409, 'LimitExceeded.Policy');
        const versions = [checked(PolicyDocument)];
        this.set(PolicyName, { versions, description: Description, tags: withTags({}, Tag) });
        return { Policy: { PolicyName } };
      },
      CreatePolicyVersion: ({ PolicyName, PolicyDocument, RotateStrategy }) => {
        const { versions } = this.named(PolicyName);
        const rotates = RotateStrategy === 'DeleteOldestNonDefaultVersionWhenLimitExceeded';
        must(versions.length < 5 || rotates, 409, 'LimitExceeded.Policy.Version');
        if (versions.push(checked(PolicyDocument)) > 5) versions.shift();
      },
      UpdatePolicyDescription: ({ PolicyName, NewDescription }) => {
        this.named(PolicyName).description = NewDescription;
      },
      GetPolicy: ({ PolicyName, PolicyType }) => {
        must(typeOf(PolicyName) === PolicyType, 404, 'EntityNotExist.Policy');
        return {
          Policy: { PolicyName, PolicyType, Description: this.get(PolicyName)?.description },
          DefaultPolicyVersion: { PolicyDocument: this.documentOf(PolicyName) },
        };
      },
      DeletePolicy: ({ PolicyName }) => {
        this.named(PolicyName);
        const [kind] = holdersOf(PolicyName);
        must(!kind, 409, `DeleteConflict.Policy.${kind}`);
        this.delete(PolicyName);
      },
      ListTagResources: (call) => {
        // Newer providers also ask for the tags of a role, which no test sets.
        const tags = call.ResourceType === 'role' ? {} : tagged(call).tags;
        return { TagResources: Object.entries(tags).map(([TagKey, TagValue]) => ({ TagKey, TagValue })) };
      },
      TagResources: (call) => {
        tagged(call).tags = withTags(tagged(call).tags, call.Tag);
      },
      UntagResources: (call) => {
        for (const key of JSON.parse(call.TagKeys)) delete tagged(call).tags[key];
      },
    };
  }
}
