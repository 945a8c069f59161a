import { createRequire } from 'node:module';
import type * as Library from '../lib';

// This folder is a package of its own, so it cannot import the library by name.
export const library: typeof Library = createRequire(__filename)('../../lib');
