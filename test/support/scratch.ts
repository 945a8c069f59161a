import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const ROOT = join(__dirname, '../..');

const base = mkdtempSync(join(tmpdir(), 'datahub-access-'));
afterAll(() => rmSync(base, { recursive: true, force: true }));

/** A new folder outside the checkout, removed after the tests of this file. */
export function scratch() {
  return mkdtempSync(join(base, 'case-'));
}
