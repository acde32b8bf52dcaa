// The rows of the reference's tables of check rules and of metrics.
import { EXEMPTIONS, type Kind } from '../src/core/check/facts/kind.ts';
import { RULES } from '../src/core/check/rules/index.ts';
import { METRICS } from '../src/core/report/metrics/index.ts';
import { showMetricValue } from '../src/core/report/metrics/wording.ts';

export function ruleRows(): string[][] {
  const kinds = Object.keys(EXEMPTIONS) as Kind[];
  return [
    ['Rule', 'Checks for', 'Default', 'Passes when', 'Exempt'],
    ...RULES.map(({ id, title, description, defaultLevel, isWaivable, appliesTo }) => [
      `\`${id}\``,
      title,
      `${typeof defaultLevel === 'string' ? defaultLevel : 'mixed'}${isWaivable ? '' : ' (cannot be changed or waived)'}`,
      description,
      kinds.filter((kind) => !appliesTo.includes(kind)).join(', '),
    ]),
  ];
}

export function metricRows(): string[][] {
  return [
    ['Id', 'Name', 'Definition', 'Default mark'],
    ...METRICS.map(({ id, title, description, unit, side, defaultMark }) => [
      `\`${id}\``,
      title,
      description,
      defaultMark === false ? `none (${side})` : `${side} ${showMetricValue(unit, defaultMark)}`,
    ]),
  ];
}
