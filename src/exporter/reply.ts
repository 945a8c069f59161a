import { ExportError } from './errors';
import { isRecord } from '../util/input';

/** A reply, or a part of one. A field that is missing is an error: it must never pass for an empty list. */
export class Reply {
  constructor(
    private readonly action: string,
    private readonly body: unknown,
  ) {}

  /** `path` is the field's name, with a `.` for each level. */
  public text(path: string): string {
    return this.field(path, (value) => typeof value === 'string' && value !== '');
  }

  public count(path: string): number {
    return this.field(path, (value) => Number.isInteger(value) && Number(value) >= 0);
  }

  public flag(path: string): boolean {
    return this.field(path, (value) => typeof value === 'boolean');
  }

  public list(path: string): Reply[] {
    return this.field<unknown[]>(path, Array.isArray).map((item) => new Reply(this.action, item));
  }

  /** The entry of `table` for the field's value. */
  public choice<T>(path: string, table: Record<string, T>): T {
    const value = this.text(path);
    if (Object.hasOwn(table, value)) return table[value];
    throw new ExportError(
      `the reply to ${this.action} has the ${path} ${JSON.stringify(value)}, which we do not know. Update this package.`,
    );
  }

  private field<T>(path: string, isValid: (value: unknown) => boolean): T {
    const value = path.split('.').reduce((part, key) => (isRecord(part) ? part[key] : undefined), this.body);
    if (isValid(value)) return value as T;
    throw new ExportError(
      `the reply to ${this.action} has no valid ${path}. Check --endpoint and any proxy, or update this package.`,
    );
  }
}
