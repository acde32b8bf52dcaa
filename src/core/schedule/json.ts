import { namedIssue as named } from '../backlog/wording/named-issue.ts';
import type { ScheduleJson } from '../tracker/json-shapes.ts';
import type { Schedule } from './schedule.ts';

export function scheduleJson(schedule: Schedule): ScheduleJson {
  return {
    agents: schedule.agents,
    days: schedule.days,
    useful_agents: schedule.usefulAgents,
    shortest_days: schedule.shortestDays,
    schedule: schedule.slots.map((slot) => ({
      ...named(slot.issue),
      agent: slot.agent,
      start: slot.start,
      end: slot.end,
      under_way: slot.isUnderWay,
      holder: slot.holder ?? null,
      on_critical_path: slot.isOnCriticalPath,
    })),
    waves: schedule.waves.map((wave) => wave.map(({ number }) => number)),
    critical_path: { issues: schedule.criticalPath.refs, days: schedule.criticalPath.days },
    epics: schedule.epics.map(({ issue, end }) => ({ ...named(issue), end: end ?? null })),
    unscheduled: schedule.unscheduled.map(({ issue, ...obstacle }) => ({ ...named(issue), ...obstacle })),
  };
}
