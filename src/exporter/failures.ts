// Sorts the client's errors, and puts them into words. The client's own messages can quote a signed request, with
// its token, so only codes are passed on.
import { Action, ActionInfo, ACTIONS } from './actions';
import { AccountChanged, ExportError } from './errors';

export interface Failure {
  /** Missing if no reply could be read. */
  readonly status?: number;
  readonly code: string;
  readonly requestId?: string;
}

const BAD_CREDENTIALS = /^(InvalidAccessKeyId|InvalidSecurityToken|MissingSecurityToken|.*Signature)/;
const DENIED = /^(NoPermission|Forbidden|AccessDenied)/;
const BAD_CERTIFICATE = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY/;

/** The value, if it looks like an error code or a request id. Any other text could hold a secret. */
function safeCode(value: unknown): string | undefined {
  return typeof value === 'string' && value !== 'undefined' && /^[\w.-]{1,80}$/.test(value)
    ? value
    : undefined;
}

export function failureOf(error: unknown): Failure {
  const { statusCode, code, requestId, name } = error as Record<string, unknown>;
  if (typeof statusCode === 'number') {
    return {
      status: statusCode,
      code: safeCode(code) ?? `HTTP ${statusCode}`,
      requestId: safeCode(requestId),
    };
  }
  return {
    code: String(name).includes('Timeout') ? 'timed out' : (safeCode(code) ?? 'the reply is not JSON'),
  };
}

/** Whether the same call may succeed later. */
export function isTransient({ status, code }: Failure): boolean {
  if (status === undefined) return !BAD_CERTIFICATE.test(code);
  return status >= 500 || status === 429 || code.includes('Throttling');
}

function adviceFor(action: Action, failure: Failure, host: string): string {
  const { status, code } = failure;
  const { permission }: ActionInfo = ACTIONS[action];
  if (BAD_CERTIFICATE.test(code)) {
    return `The certificate of ${host} is not trusted. For a private authority, set NODE_EXTRA_CA_CERTS.`;
  }
  if (status === undefined) return `Check that this machine can reach ${host}.`;
  if (isTransient(failure)) return 'Run it again later.';
  if (BAD_CREDENTIALS.test(code)) return 'The credentials are wrong or have expired. Renew them.';
  if (code.startsWith('InvalidTimeStamp')) return "Correct this machine's clock.";
  if (action === 'AssumeRoleWithOIDC') {
    return "Check the OIDC token, its provider and the role's trust policy.";
  }
  if (action === 'AssumeRole') {
    return `The caller needs the permission ${permission}, and the role must trust it.`;
  }
  if (permission && (DENIED.test(code) || status === 403)) {
    return `The caller needs the permission ${permission}. docs/reference/export.md has the whole policy.`;
  }
  return "Look the code up in Alibaba Cloud's error center.";
}

/** `what` is the action, with the name that it was asked about. */
export function explain(action: Action, what: string, host: string, failure: Failure, tries: number): Error {
  const { code, requestId } = failure;
  if (code.startsWith('EntityNotExist') && !action.startsWith('Assume')) {
    return new AccountChanged(`${what} found nothing (${code})`);
  }
  const details = [code, ...(requestId ? [`request ${requestId}`] : [])].join(', ');
  const times = tries > 1 ? ` ${tries} times` : '';
  return new ExportError(`${what} failed${times} (${details}). ${adviceFor(action, failure, host)}`);
}
