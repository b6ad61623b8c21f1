/** What a production build gets in place of the SDK: calls that do nothing, and controls that keep their values. */
import type * as api from '../../types/index';
import { disabledStats, idleTrack } from '../core/disabled';

export const startStatsServer: typeof api.startStatsServer = disabledStats;
export const attachStats: typeof api.attachStats = () => idleTrack;
