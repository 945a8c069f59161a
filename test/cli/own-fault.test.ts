import { main } from '../../src/cli/main';

test('an unexpected exception is our fault, and shows its frames but not its message', async () => {
  let err = '';
  const stdin = () => {
    throw new RangeError('the key LTAI-secret\n    at LTAI-secret');
  };
  const code = await main(['report', '-'], {
    stdin,
    out: () => {},
    err: (text) => (err += text),
    colour: false,
  });
  expect(code).toBe(2);
  expect(err).toMatch(/RangeError .* a fault of ours, and not of your input.*\n +at stdin /);
  expect(err).not.toContain('secret');
});
