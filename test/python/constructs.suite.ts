import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { CALLS, spoil } from './calls';
import { copyOf, installWheel } from './installed';
import { outcomeOf } from './make-call';
import { CATALOGUE } from '../../src/datahub/catalogue';
import { ROOT, scratch } from '../support/scratch';

const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));
/** CDKTF numbers the tokens of a process as it makes them. */
const withoutTokenNumbers = (value: object) =>
  JSON.parse(JSON.stringify(value).replace(/TOKEN\.\d+/g, 'TOKEN'));

let wheel: ReturnType<typeof installWheel>;
beforeAll(() => {
  wheel = installWheel('--requirement', join(__dirname, 'requirements.txt'));
});

function outcomesInPython(calls: unknown[]) {
  const folder = copyOf('bridge');
  writeFileSync(join(folder, 'calls.json'), JSON.stringify(calls));
  wheel.python(folder, ['make_calls.py']);
  return readJson(folder, 'outcomes.json');
}

describe('the same calls in both languages', () => {
  test('they name every public constructor, method with arguments, and prop', () => {
    const written = JSON.stringify(CALLS);
    const types = Object.values<any>(readJson(ROOT, '.jsii').types);
    const results = types.flatMap(({ methods = [] }) => methods.map(({ returns }) => returns?.type.fqn));
    const needed = types.flatMap(
      ({ fqn, name, datatype, initializer, abstract, methods = [], properties = [] }) => [
        ...(initializer && !abstract ? [`"${name}"`] : []),
        ...methods
          .filter((one) => one.parameters)
          .map((one) => `"${one.static ? `${name}.` : ''}${one.name}"`),
        ...(datatype && !results.includes(fqn) ? properties.map((one) => `"${one.name}":`) : []),
      ],
    );
    expect(needed).toEqual(expect.arrayContaining(['"PubSubGrant"', '"Principal.user"', '"requireMfa":']));
    expect(needed.filter((text) => !written.includes(text))).toEqual([]);
  });

  test('a right call gives the same stack', () => {
    const outdir = scratch();
    const expected = CALLS.map((steps) => outcomeOf(steps, outdir));
    expect(expected.flatMap(({ refused }) => refused ?? [])).toEqual([]);
    expect(outcomesInPython(CALLS)).toEqual(expected);
  });

  test('Python refuses each spoilt call that TypeScript refuses, and else agrees', () => {
    const outdir = scratch();
    const cases = CALLS.flatMap((steps) =>
      spoil(steps.at(-1)).map((one) => ({ ...one, steps: [...steps.slice(0, -1), one.value] })),
    );
    const inPython = outcomesInPython(cases.map(({ steps }) => steps));
    const counts = { refusedByBoth: 0, refusedByPythonAlone: 0, sameStack: 0 };
    const disagreements = cases.flatMap(({ steps, change, isWellTyped }, index) => {
      const [typescript, python] = [outcomeOf(steps, outdir), inPython[index]];
      if ('refused' in typescript && 'refused' in python) {
        counts.refusedByBoth++;
      } else if ('refused' in python && !isWellTyped) {
        counts.refusedByPythonAlone++;
      } else if (isDeepStrictEqual(withoutTokenNumbers(python), withoutTokenNumbers(typescript))) {
        counts.sameStack++;
      } else {
        return { change, typescript: typescript.refused ?? 'taken', python: python.refused ?? 'taken' };
      }
      return [];
    });
    process.stdout.write(`${cases.length} spoilt calls, ${JSON.stringify(counts)}\n`);
    expect(disagreements).toEqual([]);
    expect(Math.min(counts.refusedByBoth, counts.sameStack)).toBeGreaterThan(100);
  });
});

test('every operation has a constant in Python', () => {
  const script = `
from cdktf_alicloud_datahub_access import Operation
print(*(getattr(Operation, name).name for name in dir(Operation) if name.isupper()))`;
  const names = wheel.python(scratch(), ['-c', script]).trim().split(' ');
  expect(names.sort()).toEqual(CATALOGUE.map(({ name }) => name).sort());
});

// -O turns off assertions, and with them the type checks of other jsii packages.
test.each([[[]], [['-O']]])(
  'what only Python can write takes effect or is refused, with flags %j',
  (flags) => {
    expect(wheel.python(copyOf('bridge'), [...flags, '-m', 'pytest', '--tb=short'])).toMatch(/\d+ passed/);
  },
);
