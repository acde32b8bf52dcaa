import type { Issue } from '../backlog/issue.ts';
import { CONFIG_REPORT_TITLE } from '../reconcile/notices.ts';
import { DASHBOARD_LABEL } from '../report/dashboard.ts';
import { type Marker, readMarker } from '../tracker/marker.ts';
import type { MarkedComment } from './traces.ts';

/** `app` is Signalbox's own account. It may also have written as a workflow, another bot or a maintainer. */
export type AccountKind = 'app' | 'workflow' | 'bot' | 'maintainer' | 'stranger';

/** How each paragraph of a comment reads, in this version or an earlier one. An answer can say anything. */
const WORDINGS: Partial<Record<Marker['kind'], RegExp>> = {
  standing: /^(?:\*\*|- |Set labels|Every blocker is done|`.+ back after Signalbox)/,
  released: /^\*\*(?:Unblocked|Still on hold):/,
  superseded: /^Superseded by/,
  restored: /^Reopened: no longer/,
  undone: /The change was undone/,
  delivered: /^Closed, because/,
  escalated: /this pull request is stuck in review/,
};

/** A maintainer's account writes for the CLI and for its owner, so there the text has to be ours as well. */
export function isOwnComment({ id, body }: MarkedComment, account: AccountKind): boolean {
  const marker = readMarker(body);
  if (!marker || account === 'stranger') return false;
  if (account === 'app' || account === 'workflow') return true;
  if (marker.kind === 'check') return account === 'bot';
  const [, ...paragraphs] = body.trim().split(/\r?\n\r?\n/);
  if (paragraphs.length === 0) return false;
  if (marker.kind === 'answer') return marker.to < id && body.includes('"changes":');
  return paragraphs.every((text) => WORDINGS[marker.kind]?.test(text));
}

export function isOwnReportIssue({ body, title, labels }: Issue, account: AccountKind): boolean {
  const kind = readMarker(body)?.kind;
  if ((kind !== 'dashboard' && kind !== 'configuration') || account === 'stranger') return false;
  if (account === 'app' || account === 'workflow') return true;
  return kind === 'dashboard' ? labels.includes(DASHBOARD_LABEL) : title === CONFIG_REPORT_TITLE;
}
