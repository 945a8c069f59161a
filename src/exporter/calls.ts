// The calls of one reading of an account: a few at a time, through every page.
import { Action } from './actions';
import { Api, Parameters } from './api';
import { AccountChanged, ExportError } from './errors';
import { Reply } from './reply';

/** Few enough to stay under RAM's limit of about 100 calls a second. */
export const CALLS_IN_FLIGHT = 4;

export type Progress = (done: number, requested: number) => void;

export class Calls {
  private readonly stopper: AbortController = new AbortController();
  private readonly waiting: (() => void)[] = [];
  private requested: number = 0;
  private done: number = 0;

  constructor(
    private readonly api: Api,
    private readonly progress?: Progress,
  ) {}

  public async one(action: Action, parameters?: Parameters): Promise<Reply> {
    if (++this.requested - this.done > CALLS_IN_FLIGHT) {
      await new Promise<void>((resolve) => this.waiting.push(resolve));
    }
    const { signal } = this.stopper;
    const reply = await this.api.call(action, parameters, signal);
    signal.throwIfAborted();
    this.done++;
    this.waiting.shift()?.();
    this.progress?.(this.done, this.requested);
    return reply;
  }

  /** The items of a list of RAM, in which each page names the next. */
  public async byMarker(action: Action, path: string, parameters: Parameters): Promise<Reply[]> {
    const markers = new Set<string>();
    let page = await this.one(action, parameters);
    const items = page.list(path);
    while (page.flag('IsTruncated')) {
      const marker = page.text('Marker');
      if (markers.has(marker)) {
        throw new ExportError(`${action} gave the same page twice. Check --endpoint and any proxy.`);
      }
      markers.add(marker);
      page = await this.one(action, { ...parameters, Marker: marker });
      items.push(...page.list(path));
    }
    return items;
  }

  /**
   * The items of a list of Resource Manager, whose pages have numbers. A change to the list moves items from one
   * page to another, where we could miss them. So the total must stay the same, and every item must come once.
   */
  public async byNumber<T>(action: Action, path: string, read: (item: Reply) => T): Promise<T[]> {
    const pageAt = (number: number): Promise<Reply> =>
      this.one(action, { PageNumber: `${number}`, PageSize: '100' });
    const first = await pageAt(1);
    const total = first.count('TotalCount');
    const served = first.list(path).length;
    const later = Array.from({ length: served === 0 ? 0 : Math.ceil(total / served) - 1 }, (_, index) =>
      pageAt(index + 2),
    );
    const pages = [first, ...(await Promise.all(later))];
    if (pages.some((page) => page.count('TotalCount') !== total)) {
      throw new AccountChanged(`the total of ${action} changed between its pages`);
    }
    const items = pages.flatMap((page) => page.list(path).map(read));
    const distinct = new Set(items.map((item) => JSON.stringify(item))).size;
    if (distinct !== total) throw new AccountChanged(`${action} gave ${distinct} of its ${total} items`);
    return items;
  }

  /** Starts no further call or retry. */
  public stop(): void {
    this.stopper.abort();
  }
}
