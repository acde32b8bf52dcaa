// The build writes this value in place of this module, so that the configuration loads no metric.
import { METRICS } from './index.ts';

export const METRIC_CATALOG = METRICS.map(({ measure, ...described }) => described);
