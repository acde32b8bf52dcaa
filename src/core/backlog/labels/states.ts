import type { State } from './categories.ts';

/** The alternatives are written with commas between them. */
function anyOf(phrases: string): string {
  return `(?:${phrases
    .trim()
    .split(/\s*,\s*/)
    .join('|')})`;
}

function whole(...patterns: string[]): RegExp {
  return new RegExp(`^(?:${patterns.join('|')})$`, 'u');
}

const SOME_WORDS = '(?: \\S+){0,3}';
const WAITS = anyOf('waiting, awaiting, waits?, pending, aguardando, esperando');
const NEEDS = anyOf('needs?, requires?, missing');
const NEEDED = anyOf('needed, required, requested, wanted, pending');
/** What only somebody else can give. An issue that needs tests or a fix needs work, and can be started. */
const ANSWER = anyOf(`
  info, infos, information, details?, context, feedback, response, reply, answer, input, clarification,
  repro, reproduction, reproducer, mcve, mre, logs?, log files, confirmation, decision, discussion, consensus,
  approval, signoff, sign off, design, spec, proposal, rfc, product, author, reporter, op, user, customer, client,
  human, upstream, vendor, external, third party`);
const REVIEW = anyOf('(?:(?!no )\\S+ )?review, qa, merge, verification');
const WORK = anyOf(
  'triage, implementation, contributors?, contribution, pr, pull request, help, fix, dev, development, assignment, assignee, developers?, maintainers?, team',
);
const RELEASE = anyOf('release, deploy, deployment, publish');
const CAUSE = anyOf(
  'by, on, upstream, external, externally, internal, deps?, dependency, dependencies, needs?, waiting, pending',
);

/** The first that fits counts. Each is matched against the whole value, so `unblocked` and `blockchain` fit none. */
const PATTERNS: [State, RegExp][] = [
  [
    'dropped',
    whole(
      `${anyOf('wont, will not, do not, dont, not, no, cant, cannot')} ?${anyOf('fix, do, implement, do fix, be done')}`,
      `not ${anyOf('planned, a bug, an issue, bug, actionable, doing, needed, our bug')}`,
      `${anyOf('works, working')} as ${anyOf('intended, designed, expected')}`,
      `wrong ${anyOf('repo, repository, project')}${SOME_WORDS}`,
      anyOf(`invalid, duplicated?, dupe?, rejected, declined, discarded, obsolete, abandoned, discontinued, cancell?ed, dropped, superseded,
        spam, off topic, out of scope, by design, as designed, expected behaviou?r, works ?for ?me,
        duplicad[oa], doublon, duplikat, invalid[oa], nao vai ser feito, 重複, 重复, 無効, 无效, 対応しない`),
    ),
  ],
  [
    'done',
    whole(
      `(?:already )?${anyOf('done, completed?, fixed, resolved, solved, implemented, released, shipped, merged, finished, deployed, delivered')}(?: (?:in|on|pending|awaiting)${SOME_WORDS})?`,
      `${anyOf(`${WAITS}, ready for, ready to`)} ${RELEASE}`,
      anyOf('concluid[oa], feito, hecho, terminad[oa], termine, erledigt, 完了, 已完成'),
    ),
  ],
  [
    'question',
    whole(
      anyOf(
        'questions?, support request, support question, usage question, q a, discussion, duvida, pregunta, pergunta, frage, 質問',
      ),
    ),
  ],
  ['notice', whole(anyOf('announcements?, announce'))],
  [
    'deferred',
    whole(
      anyOf(`deferred, defer, postponed, later, maybe later, not now, ice ?box, someday, someday maybe, on ?hold, hold, on ice,
        park, parked, parking lot, paused, shelved, suspended, snoozed, back ?burner, future, future work, adiado, pospuesto, 保留`),
    ),
  ],
  [
    'epic',
    whole(
      anyOf('epics?, epico, epica, initiative, umbrella, tracking, tracker, parent'),
      `${anyOf('epic, umbrella, tracking, meta, parent, master')} ${anyOf('issue, task, ticket, bug')}`,
    ),
  ],
  [
    'blocked',
    whole(
      `(?:${CAUSE} |is )?${anyOf('blocked, bloquead[oa], bloque, blockiert, impeded')}(?: ${CAUSE}${SOME_WORDS})?`,
    ),
  ],
  [
    'in-review',
    whole(
      `${anyOf(`${WAITS}, ${NEEDS}, in, under, ready, to, marked`)}(?: for| on| to)? ${REVIEW}`,
      `${REVIEW} ${anyOf(`${NEEDED}, ready`)}`,
      `${anyOf('has, attached, with, linked')} (?:a |open )?${anyOf('pr, pull request, patch')}`,
      `pr ${anyOf('exists, open, opened, submitted, attached, ready, available, pending')}`,
      anyOf('inreview, reviewing, ptal, em revisao, en revision'),
    ),
  ],
  [
    'waiting',
    whole(
      `${WAITS}(?!(?: for| on)?(?: a)? ${WORK}$)(?: \\S+){1,5}`,
      anyOf('waiting, awaiting'),
      `${NEEDS}(?: \\S+){0,2}? ${ANSWER}`,
      `(?:\\S+ ){0,2}${ANSWER} ${NEEDED}`,
      `${anyOf('cannot, can not, cant, could not, unable to, not')} ${anyOf('reproduce, repro, reproducible')}`,
      anyOf(
        'more info, moreinfo, needinfo, needsinfo, unreproducible, no response, under discussion, in discussion',
      ),
    ),
  ],
  [
    'in-progress',
    whole(
      anyOf(`(?:work |fix )?in ?progress, wip, doing, started, under ?way, in development, in dev, in work, developing,
        working on it, being worked on, claimed, em andamento, em progresso, en progreso, en curso, en cours, in arbeit, 進行中, 进行中, 対応中`),
    ),
  ],
  [
    'ready',
    whole(
      `ready(?: ${anyOf('for, to')} ${anyOf('dev, development, work, start, implement, implementation, pick ?up')})?`,
    ),
  ],
];

/** Words that say a state only under a prefix such as `status:`. Bare, `testing` and `review` are kinds of work. */
const AS_STATUS: [State, RegExp][] = [
  ['in-review', whole(REVIEW, anyOf('testing, in testing, in test'))],
  ['in-progress', whole(anyOf('active, running, working, ongoing, assigned, implementing, taken'))],
  ['waiting', whole(anyOf('discussion, discussing, feedback, incomplete'))],
  ['done', whole('closed', 'added')],
  ['deferred', whole(anyOf('freeze, stalled, inactive'))],
  ['blocked', whole('blocked .+')],
  ['ready', whole(anyOf('to ?do, available'))],
];

/** Words that say a state only under a prefix such as `type:`. */
const AS_TYPE: [State, RegExp][] = [
  ['question', whole(anyOf('support, help, usage'))],
  ['epic', whole(anyOf('meta'))],
];

export function stateIn(words: string[], topic?: 'status' | 'type'): State | undefined {
  const text = words.join(' ');
  const special = topic === 'status' ? AS_STATUS : topic === 'type' ? AS_TYPE : [];
  return [...special, ...PATTERNS].find(([, pattern]) => pattern.test(text))?.[0];
}

const OPENING = whole(
  anyOf(`new, open, confirmed, accepted, approved, valid, triaged, backlog, planned, planning, proposed, pending,
    not started, queued, next, up for grabs, help wanted`),
);

/** Whether a status of the repository's own is one for an issue that nobody has started. */
export function suitsNewIssue(words: string[]): boolean {
  return OPENING.test(words.join(' '));
}

const TRIAGE = whole(`(?:${anyOf(`${NEEDS}, ${WAITS}, to, for`)} )?triage(?: ${NEEDED})?`, 'untriaged');

/** Whether the words say that nobody has sorted the issue yet. */
export function asksForTriage(words: string[]): boolean {
  return TRIAGE.test(words.join(' '));
}
