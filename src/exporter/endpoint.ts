import { ExportError } from './errors';

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const FIX = 'Pass a scheme and a host, such as https://ram-proxy.example.com.';

/** Reads the value of `--endpoint`. */
export function parseEndpoint(text: string): URL {
  if (text.includes('@')) {
    // The value is not shown, since it may hold a password.
    throw new ExportError(`--endpoint has a user name or a password. ${FIX}`);
  }
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (!url) throw new ExportError(`--endpoint ${JSON.stringify(text)} is not a URL. ${FIX}`);
  if (url.href !== `${url.origin}/`) {
    throw new ExportError(`--endpoint has a path or a query after ${url.origin}. ${FIX}`);
  }
  if (url.protocol === 'http:' && !LOOPBACK.test(url.hostname)) {
    throw new ExportError(
      `--endpoint ${url.origin} would send tokens over the network as plain text. Use https://, or a loopback address.`,
    );
  }
  return url;
}
