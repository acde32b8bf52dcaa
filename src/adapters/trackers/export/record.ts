import { fieldLabel } from '../../../core/backlog/fields.ts';
import { MAX_ISSUE_NUMBER } from '../../../core/tracker/ref.ts';
import { botLogin } from '../../../lib/text/words.ts';
import {
  amount,
  FieldError,
  fieldsOf,
  flag,
  isObject,
  listOf,
  nameUnder,
  optional,
  required,
  text,
} from './fields.ts';

interface Linked {
  number: number;
  url: string | undefined;
}

/** One issue as `gh issue list --json` or the REST listing writes it. Times are milliseconds since the epoch. */
export interface ExportRecord {
  number: number;
  title: string;
  body: string;
  state: string | undefined;
  stateReason: string | undefined;
  isClosed: boolean | undefined;
  url: string | undefined;
  /** `owner/name`, which a search gives where a listing has only the URL. */
  repo: string | undefined;
  author: string | undefined;
  isDraft: boolean | undefined;
  labels: string[];
  fields: string[];
  type: string | undefined;
  assignees: string[];
  comments: string[];
  createdAt: number | undefined;
  updatedAt: number | undefined;
  closedAt: number | undefined;
  mergedAt: number | undefined;
  /** The REST listing's mark of a pull request. */
  pull: { mergedAt: number | undefined } | undefined;
  blockedBy: Linked[];
  closedBy: Linked[];
  parent: Linked | undefined;
  parentUrl: string | undefined;
  /** How many open native blockers the REST listing counts. */
  blockerCount: number;
}

function time(value: unknown): number | undefined {
  const written = text(value).trim();
  // gh writes the year 1 for "never".
  if (written === '' || written.startsWith('0001-')) return undefined;
  // Only the year-first form says which number is the month. The other is PowerShell's.
  const ms = /^\d{4}-\d\d-\d\d/.test(written)
    ? Date.parse(written)
    : Number(/^\/Date\((\d+)\)\/$/.exec(written)?.[1]);
  if (Number.isNaN(ms)) throw new FieldError('expected a time such as 2026-01-31T09:00:00Z');
  return ms;
}

function issueNumber(value: unknown): number {
  const number = typeof value === 'string' && /^\s*\d+\s*$/.test(value) ? Number(value) : amount(value);
  if (Number.isInteger(number) && number >= 1 && number <= MAX_ISSUE_NUMBER) return number;
  throw new FieldError(`expected a whole number from 1 to ${MAX_ISSUE_NUMBER}`);
}

function state(value: unknown): string {
  const word = text(value).trim();
  if (/^(?:open|closed|merged)$/i.test(word)) return word;
  throw new FieldError('expected OPEN or CLOSED');
}

function linked(value: unknown): Linked {
  const fields = fieldsOf(value);
  return { number: required(fields, 'number', issueNumber), url: optional(fields, 'url', text) };
}

/** Other tools use the word "type" for other things, so what is no name is passed over. */
function typeName(value: unknown): string | undefined {
  const name = isObject(value) ? fieldsOf(value).get('name') : value;
  return typeof name === 'string' ? name : undefined;
}

/** gh marks a bot with `is_bot`, and GraphQL leaves the suffix off. What is no account is passed over. */
function authorName(value: unknown): string | undefined {
  if (!isObject(value)) return typeof value === 'string' ? value : undefined;
  const { login, is_bot: isBot, type, __typename: typeName } = value;
  if (typeof login !== 'string') return undefined;
  return isBot === true || type === 'Bot' || typeName === 'Bot' ? botLogin(login) : login;
}

const REPOSITORY = /(?:^|\/)([\w.-]+\/[\w.-]+)$/;

/** From `owner/name`, an address, or an object that has either. */
function repositoryName(value: unknown): string | undefined {
  if (!isObject(value))
    return typeof value === 'string' ? REPOSITORY.exec(value)?.[1]?.toLowerCase() : undefined;
  const fields = fieldsOf(value);
  const [owner, name] = [authorName(fields.get('owner')), fields.get('name')];
  const written = fields.get('namewithowner') ?? fields.get('fullname') ?? fields.get('url');
  return repositoryName(written ?? (owner && `${owner}/${name}`)) ?? bareName(name);
}

/** A repository that is named without its owner still has to be kept apart from the others. */
function bareName(value: unknown): string | undefined {
  return typeof value === 'string' && /^[\w.-]+$/.test(value) ? value.toLowerCase() : undefined;
}

function repositoryOf(fields: Map<string, unknown>): string | undefined {
  const value = fields.get('repository') ?? fields.get('repo') ?? fields.get('repositoryurl');
  return repositoryName(value) ?? bareName(value);
}

const labels = listOf(nameUnder('name'));
/** Only options and numbers can be a priority or an effort. */
const fieldValues = listOf((value): string[] => {
  const fields = fieldsOf(value);
  const [name, written] = [fields.get('issuefieldname'), fields.get('value')];
  const option =
    typeName(fields.get('singleselectoption')) ?? (fields.get('datatype') === 'number' ? written : undefined);
  return typeof name === 'string' && option !== undefined && option !== null
    ? [fieldLabel(name, String(option))]
    : [];
});
const accounts = listOf(nameUnder('login'));
const comments = listOf((value) => optional(fieldsOf(value), 'body', text) ?? '');
const links = listOf(linked);
const pull = (value: unknown): ExportRecord['pull'] => ({
  mergedAt: optional(fieldsOf(value), 'mergedat', time),
});
const blockerCount = (value: unknown): number | undefined => optional(fieldsOf(value), 'blockedby', amount);

/** Throws a `FieldError` for the first field that cannot be read. */
export function readRecord(fields: Map<string, unknown>): ExportRecord {
  return {
    number: required(fields, 'number', issueNumber),
    title: optional(fields, 'title', text) ?? '',
    body: optional(fields, 'body', text) ?? '',
    state: optional(fields, 'state', state),
    stateReason: optional(fields, 'statereason', text),
    isClosed: optional(fields, 'closed', flag),
    url: optional(fields, 'htmlurl', text) ?? optional(fields, 'url', text),
    repo: repositoryOf(fields),
    author: authorName(fields.get('author') ?? fields.get('user')),
    isDraft: optional(fields, 'isdraft', flag) ?? optional(fields, 'draft', flag),
    labels: required(fields, 'labels', labels),
    fields: required(fields, 'issuefieldvalues', fieldValues).flat(),
    type: typeName(fields.get('issuetype')) ?? typeName(fields.get('type')),
    assignees: required(fields, 'assignees', accounts),
    comments: required(fields, 'comments', comments),
    createdAt: optional(fields, 'createdat', time),
    updatedAt: optional(fields, 'updatedat', time),
    closedAt: optional(fields, 'closedat', time),
    mergedAt: optional(fields, 'mergedat', time),
    pull: optional(fields, 'pullrequest', pull),
    blockedBy: required(fields, 'blockedby', links),
    closedBy: required(fields, 'closedbypullrequestsreferences', links),
    parent: optional(fields, 'parent', linked),
    parentUrl: optional(fields, 'parentissueurl', text),
    blockerCount: optional(fields, 'issuedependenciessummary', blockerCount) ?? 0,
  };
}
