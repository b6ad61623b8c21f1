import { startStatsServer } from 'frame-stats';

export const stats = startStatsServer({ name: 'Ring Runner' });
