// Reads a resource pattern as the names that a construct takes. A `*` may span several names, so for a topic
// "acs:dhs:*:projects/shop*" is every region and account, the projects "shop*", and every topic.
import { definitelyCovers, EVERYWHERE, Place, plainRule, resourceAt } from './permit';
import { ACTIONS } from '../datahub/catalogue';
import { NAME_RULES } from '../datahub/names';
import { ResourceForm } from '../datahub/resource-form';
import { formGrammar } from '../evaluator/classes/grammars';
import { Grammar, Slot } from '../evaluator/classes/partition';
import { getOrAdd } from '../util/collections';
import { hasUnknown } from '../util/unknown';
import { canonicalLiteral, ValueRule } from '../util/value-rule';

export interface Places {
  /** The pattern matches all that these do. */
  readonly places: readonly Place[];
  /** Whether it matches no other resource of the form. */
  readonly whole: boolean;
}

/**
 * Whether a construct writes the name as it is. It writes "Orders" in lower case, which is another resource to RAM.
 */
function isWritable(slot: Slot, name: string): boolean {
  const rule = (NAME_RULES as Partial<Record<string, ValueRule>>)[slot.name];
  return rule ? canonicalLiteral(slot.name, name, rule) === name : name === '*';
}

/** Tries every way to lay a pattern over the fixed text and the names of an ARN. */
class Alignment {
  private readonly known: Map<string, Places> = new Map();

  constructor(
    private readonly pattern: string,
    private readonly grammar: Grammar,
  ) {}

  /** Matches the pattern from `position` with the grammar from part `index`. */
  public from(index: number, position: number): Places {
    return getOrAdd(this.known, `${index} ${position}`, () => {
      const part = this.grammar[index];
      if (part === undefined) {
        return { places: ['', '*'].includes(this.pattern.slice(position)) ? [EVERYWHERE] : [], whole: true };
      }
      const ways =
        typeof part === 'string'
          ? this.afterText(part, position).map((next) => this.from(index + 1, next))
          : this.throughSlot(part, index, position);
      const byKey = new Map(ways.flatMap(({ places }) => places).map((one) => [JSON.stringify(one), one]));
      return { places: [...byKey.values()], whole: ways.every(({ whole }) => whole) };
    });
  }

  private afterText(text: string, start: number): number[] {
    const { pattern } = this;
    const step = (position: number, char: string): number[] => {
      if (pattern[position] === '*') return [position, ...step(position + 1, char)];
      return pattern[position] === '?' || pattern[position] === char ? [position + 1] : [];
    };
    return [...text].reduce(
      (positions, char) => [...new Set(positions.flatMap((at) => step(at, char)))],
      [start],
    );
  }

  private throughSlot(slot: Slot, index: number, start: number): Places[] {
    const { pattern } = this;
    const ways: Places[] = [];
    for (let end = start; end <= pattern.length; end++) {
      // A `*` at the end of the name goes on to match what follows, too.
      const name = pattern.slice(start, pattern[end] === '*' ? end + 1 : end);
      const rest = name === '' ? { places: [], whole: true } : this.from(index + 1, end);
      if (rest.places.length > 0 || !rest.whole) {
        const named = (place: Place): Place => (slot.name in place ? { ...place, [slot.name]: name } : place);
        ways.push(
          isWritable(slot, name) ? { ...rest, places: rest.places.map(named) } : { places: [], whole: false },
        );
      }
      if (!`*?${slot.rest}`.includes(pattern[end])) break;
    }
    return ways;
  }
}

/** A name that no construct takes may also be one that DataHub does not, such as a project of two letters. */
function matchesMore(pattern: string, form: ResourceForm, places: readonly Place[]): boolean {
  const { action } = ACTIONS.find(({ resourceForm }) => resourceForm === form)!;
  const written = places.map((place) => plainRule('Allow', [action], [resourceAt(form, place)]));
  return !definitelyCovers(written, [plainRule('Allow', [action], [pattern])]);
}

const KNOWN_PLACES = new Map<string, Places>();

export function placesOf(pattern: string, form: ResourceForm): Places {
  return getOrAdd(KNOWN_PLACES, `${form} ${pattern}`, () => {
    const { places, whole } = hasUnknown(pattern)
      ? { places: [], whole: false }
      : new Alignment(pattern.replace(/\*+/g, '*'), formGrammar(form)).from(0, 0);
    return { places, whole: whole || !matchesMore(pattern, form, places) };
  });
}
