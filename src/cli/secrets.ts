// Keeps the sensitive values of a plan out of what the command prints, since that goes into pull requests.
import { jsonText, View } from './print';

/** An example request may have an address or a time just beside a secret one. So one such secret hides them all. */
const NEAR_VALUES = [/\d+\.\d+\.\d+\.\d+(\/\d+)?/, /\d{4}-\d\d-\d\dT[\d:+Z-]+/];

export function concealer(secrets: ReadonlySet<string>): (text: string) => string {
  if (secrets.size === 0) return (text) => text;
  const longestFirst = [...secrets].sort((a, b) => b.length - a.length);
  const patterns = [
    ...NEAR_VALUES.filter((form) => longestFirst.some((secret) => form.test(secret))).map(
      ({ source }) => source,
    ),
    // An example fills in the `*` of a name.
    ...longestFirst.map((secret) =>
      secret.replace(/\W/g, (char) => (/[*?]/.test(char) ? '[\\w*?]*' : `\\${char}`)),
    ),
  ];
  const secret = new RegExp(`(?<![a-z0-9])(${patterns.join('|')})(?![a-z0-9])`, 'gi');
  return (text) => text.replace(secret, '(sensitive)');
}

/** The `text` of a view is a file to store, such as a snapshot, and keeps its values. */
export function concealed(view: View, secrets: ReadonlySet<string>): View {
  return secrets.size === 0 ? view : { ...JSON.parse(jsonText(view, concealer(secrets))), text: view.text };
}
