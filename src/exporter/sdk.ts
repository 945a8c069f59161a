// Loads Alibaba Cloud's client, which is large and so is installed only by those who export.
import { ExportError } from './errors';

const PACKAGE = '@alicloud/openapi-core';

interface Client {
  callApi(params: object, request: object, runtime: object): Promise<{ body: unknown }>;
}

/** The part that we use. Our declarations cannot import the types of a package that may be missing. */
export interface Sdk {
  readonly default: new (config: object) => Client;
  readonly $OpenApiUtil: Record<'Config' | 'OpenApiRequest' | 'Params', new (fields: object) => object>;
}

export function sdkPath(): string {
  try {
    return require.resolve(PACKAGE);
  } catch {
    throw new ExportError(
      `export needs Alibaba Cloud's client, which is not installed. Run: npm install --save-dev ${PACKAGE}`,
    );
  }
}

export function loadSdk(): Sdk {
  // With DEBUG=*, the client would print each request and reply, with their tokens and keys.
  delete process.env.DEBUG;
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return require(sdkPath());
}
