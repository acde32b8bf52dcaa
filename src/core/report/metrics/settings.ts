import * as z from 'zod';
import { numberOrOff } from '../../../lib/settings/kinds.ts';
import { setting } from '../../../lib/settings/setting.ts';
import { METRIC_CATALOG } from './catalog.ts';

const UNITS = { count: 'many', per_day: 'many a day', days: 'many days', percent: 'percentage' };

export const METRIC_SETTINGS = {
  windowDays: setting('metrics.window_days', z.int().min(1).max(90), {
    default: 14,
    description: 'How many days the metrics cover.',
  }),
  marks: Object.fromEntries(
    METRIC_CATALOG.map(({ id, title, unit, side, defaultMark, mayExceed100 }) => [
      id,
      setting(
        `metrics.marks.${id}`,
        numberOrOff(unit === 'percent' && !mayExceed100 ? 100 : 1_000_000, 'no mark'),
        {
          default: defaultMark,
          description: `${title}: met ${side} this ${UNITS[unit]}. With \`false\`, it has no mark.`,
        },
      ),
    ]),
  ),
};
