import {
  type Block,
  code,
  heading,
  join,
  type Phrase,
  paragraph,
  reference,
  say,
  table,
} from '../../lib/markdown/build.ts';
import { count, shorten } from '../../lib/text/words.ts';
import type { Issue } from '../backlog/issue.ts';
import { refChain, refList } from '../backlog/wording/phrases.ts';
import type { EpicEstimate, Schedule, Slot } from './schedule.ts';

/** The start of a list, with its heading and what was left out. */
export interface Excerpt<Item> {
  title: string;
  items: Item[];
  footer: string | undefined;
}

export interface ScheduleExcerpts {
  slots: Excerpt<Slot>;
  waves: Excerpt<Issue[]>;
  epics: Excerpt<EpicEstimate>;
  unscheduled: Excerpt<Schedule['unscheduled'][number]>;
}

const MIN_SIDE_ROWS = 5;
const MAX_WAVE_MEMBERS = 12;
const COMMENT_ROWS = 20;
const MAX_TITLE_LENGTH = 60;

/** The lists, cut to size, for a comment or a terminal. `limit` is the number of scheduled issues. */
export function scheduleExcerpts(schedule: Schedule, limit: number): ScheduleExcerpts {
  const sideRows = Math.max(MIN_SIDE_ROWS, Math.floor(limit / 4));
  const excerpt = <Item>(title: string, items: Item[], size: number): Excerpt<Item> => ({
    title: `${title} (${items.length})`,
    items: items.slice(0, size),
    footer: items.length > size ? `and ${items.length - size} more` : undefined,
  });
  return {
    slots: excerpt('Schedule', schedule.slots, limit),
    waves: excerpt('Waves', schedule.waves, sideRows),
    epics: excerpt('Epics', schedule.epics, sideRows),
    unscheduled: excerpt('Not scheduled', schedule.unscheduled, sideRows),
  };
}

/** How long it takes, whether more agents would help, and what sets the pace. */
export function scheduleSummary(schedule: Schedule): Phrase[] {
  const { agents, slots, days, criticalPath, unscheduled } = schedule;
  if (slots.length === 0) {
    const why = unscheduled.length > 0 ? 'all open work is held up' : 'there is no open work';
    return [say`Nothing can be scheduled: ${why}.`];
  }
  return [
    say`${count(slots.length, 'issue')} in ${count(days, 'day')} with ${count(agents, 'agent')}. ${staffing(schedule)}`,
    say`Critical path, ${count(criticalPath.days, 'day')}: ${refChain(criticalPath.refs)}.`,
  ];
}

function staffing({ agents, days, usefulAgents, shortestDays }: Schedule): string {
  const useful = count(usefulAgents, 'agent');
  if (shortestDays < days) return `${useful} would take ${count(shortestDays, 'day')}; more do not help.`;
  return usefulAgents < agents ? `${useful} would finish as soon.` : 'More agents do not help.';
}

export function slotDays({ start, end }: Slot): string {
  return `${start}–${end}`;
}

export function slotNote({ holder, isUnderWay, isOnCriticalPath }: Slot): Phrase {
  const notes = [
    ...(holder ? [say`with ${code(holder)}`] : isUnderWay ? [say`under way`] : []),
    ...(isOnCriticalPath ? [say`critical path`] : []),
  ];
  return join(notes, ', ');
}

export function waveMembers(wave: Issue[]): Phrase {
  return refList(
    wave.map(({ ref }) => ref),
    MAX_WAVE_MEMBERS,
  );
}

export function epicFinish({ end }: EpicEstimate): string {
  if (end === undefined) return 'no estimate: it waits on work that is not scheduled';
  return end === 0 ? 'ready to close' : `done in ${count(end, 'day')}`;
}

export function scheduleMessage(schedule: Schedule): Block[] {
  const { slots, waves, epics, unscheduled } = scheduleExcerpts(schedule, COMMENT_ROWS);
  const named = ({ ref, title }: Issue): Phrase => say`${reference(ref)} ${shorten(title, MAX_TITLE_LENGTH)}`;
  const section = <Item>({ title, items, footer }: Excerpt<Item>, show: (items: Item[]) => Block): Block[] =>
    items.length === 0
      ? []
      : [heading(say`${title}`), show(items), ...(footer ? [paragraph(say`${footer}`)] : [])];
  // Tables, because in a list GitHub swells each reference into its full title.
  return [
    ...scheduleSummary(schedule).map(paragraph),
    ...section(slots, (items) =>
      table(
        ['Days', 'Agent', 'Issue', 'Note'],
        items.map((slot) => [say`${slotDays(slot)}`, say`${slot.agent}`, named(slot.issue), slotNote(slot)]),
      ),
    ),
    ...section(waves, (items) =>
      table(
        ['Wave', 'Can run together'],
        items.map((wave, index) => [say`${index + 1}`, waveMembers(wave)]),
      ),
    ),
    ...section(epics, (items) =>
      table(
        ['Epic', 'Estimate'],
        items.map((epic) => [named(epic.issue), say`${epicFinish(epic)}`]),
      ),
    ),
    ...section(unscheduled, (items) =>
      table(
        ['Issue', 'Why'],
        items.map(({ issue, reason }) => [named(issue), say`${reason}`]),
      ),
    ),
  ];
}
